/* Tells the host how an installation is going. */
#ifndef UPDATE_REPORT_H
#define UPDATE_REPORT_H

#include "platform.h"
#include <coyotos/defs/update.h>

static inline void report_progress(uint32_t step, uint32_t done, uint32_t total) {
  const uint32_t words[] = {step, done, total};
  platform_send(UPDATE_MESSAGE_PROGRESS, words, 3);
}

#endif
