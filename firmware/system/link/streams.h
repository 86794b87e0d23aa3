/* The Stream service: the standard streams of each program from the host. */
#ifndef SYSTEM_LINK_STREAMS_H
#define SYSTEM_LINK_STREAMS_H

#include "rings.h"

int streams_open(struct request *request);
void streams_close(unsigned slot);
/* `bytes` is the request's string. */
int streams_handle(struct request *request, const void *bytes);
/* Acts on the INPUT or OUTPUT_CREDIT frame at the head of the ring. */
void streams_deliver(const struct frame *frame);

#endif
