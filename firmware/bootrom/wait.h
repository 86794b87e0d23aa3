#ifndef BOOTROM_WAIT_H
#define BOOTROM_WAIT_H

#include <stdint.h>

/* Stops the CPU until this interrupt source requests. The request is still there afterwards. */
void wait_for_interrupt(uint32_t source);

#endif
