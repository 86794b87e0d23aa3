#ifndef LIBC_COYOTOS_FONT_H
#define LIBC_COYOTOS_FONT_H

#include <stdint.h>

#define FONT_FIRST ' '
#define FONT_LAST '~'
#define FONT_COLUMNS 5

/* A glyph is its columns from left to right, with the top dot in bit 0. Bit 7 is for descenders. */
extern const uint8_t lcd_font[FONT_LAST - FONT_FIRST + 1][FONT_COLUMNS];

#endif
