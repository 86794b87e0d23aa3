/* What goes to the host, in order. Output is gathered for a moment, so that a line does not cost a bus cycle. */
#ifndef SYSTEM_LINK_OUTBOX_H
#define SYSTEM_LINK_OUTBOX_H

#include "system/wiring.h"

void outbox_add_output(uint32_t program, uint32_t stream, const void *bytes, size_t size);
/* Sends all output so far, and then this message. */
void outbox_send(unsigned type, const void *body, size_t length);
void outbox_flush(void);

#endif
