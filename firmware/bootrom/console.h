/* The boot console on PSC0, output only. */
#ifndef BOOTROM_CONSOLE_H
#define BOOTROM_CONSOLE_H

#include <stdint.h>

void console_open(void);

/* Prints a line, with each % in it replaced by the next of the two numbers. */
void console_line(const char *text, uint32_t first, uint32_t second);

/* Waits until all is sent, so that the kernel's reset of the port loses nothing. */
void console_drain(void);

#endif
