/* The board's end of the link, as much of it as recovery needs. Sending is platform_send. */
#ifndef BOOTROM_LINK_H
#define BOOTROM_LINK_H

#include <stdint.h>

void link_open(void);

/* Waits for the next message and returns its type. A body longer than `capacity` is dropped and has length 0. */
uint32_t link_receive(uint32_t *body, uint32_t capacity, uint32_t *length);

#endif
