/* Drawing, by the C library, so that C and TypeScript put the same pixels on the screen. */
#include <coyotos.h>

#include "natives.h"

NATIVE(open) { return INT(lcd_open()); }

NATIVE(fill) {
  lcd_fill(WORD(0), WORD(1), WORD(2), WORD(3), WORD(4));
  return UNDEFINED;
}

NATIVE(line) {
  lcd_line(WORD(0), WORD(1), WORD(2), WORD(3), WORD(4));
  return UNDEFINED;
}

NATIVE(text) {
  char *text = (char *)outgoing;
  int x = WORD(0), y = WORD(1), colour = WORD(3), scale = WORD(4);
  if (!text_to_buffer(text, TRANSFER_BYTES, arguments[2])) return INT(-SERVICE_ERROR_LIMIT_REACHED);
  lcd_text(x, y, text, colour, scale);
  return INT(0);
}

NATIVE(blit) {
  int x = WORD(0), y = WORD(1), width = WORD(2);
  Span pixels = array_bytes(arguments[3]);
  int skipped = x < 0 ? -x : 0;
  int shown = width - skipped < LCD_WIDTH ? width - skipped : LCD_WIDTH;
  if (shown <= 0) return UNDEFINED;
  uint16_t row[LCD_WIDTH];
  for (uint32_t start = 0; start + 2 * width <= pixels.size && y < LCD_HEIGHT; start += 2 * width, y++) {
    WasmAddress first = pixels.address + start + 2 * skipped;
    for (int at = 0; at < shown; at++) row[at] = WASM_AT(uint16_t, first + 2 * at);
    lcd_blit(x + skipped, y, shown, 1, row);
  }
  return UNDEFINED;
}

NATIVE(pixel_at) { return INT(LCD_FRAME[WORD(1) * LCD_WIDTH + WORD(0)]); }

const Native lcd_natives[] = {
    {"lcdOpen", native_open},
    {"lcdFill", native_fill},
    {"lcdLine", native_line},
    {"lcdText", native_text},
    {"lcdBlit", native_blit},
    {"lcdPixelAt", native_pixel_at},
    {0},
};
