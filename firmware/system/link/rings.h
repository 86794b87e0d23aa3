/* Frames in the link SRAM's two rings. Every access to a CPLD register is a slow bus cycle, so these make few. */
#ifndef SYSTEM_LINK_RINGS_H
#define SYSTEM_LINK_RINGS_H

#include "system/wiring.h"

#define NOTICE_LINK_IRQ 1

struct frame {
  unsigned type;
  size_t length;
};

void rings_init(void);
/* Learns what the host has sent, and asks for the next interrupt. */
void rings_interrupted(void);

/* Whether a whole frame has arrived. One that is too long is dropped. */
bool rings_peek(struct frame *frame);
/* Copies part of that frame's body. */
void rings_read(size_t offset, void *to, size_t size);
void rings_consume(const struct frame *frame);

/* Waits for room if it must. The host sees the frame after rings_publish. */
void rings_write(unsigned type, const void *body, size_t length);
void rings_publish(void);

#endif
