/* Double buffering. */
#include <string.h>

#include "lcd.h"
#include "../time/units.h"

static uint16_t back_buffer[LCD_WIDTH * LCD_HEIGHT] __attribute__((aligned(16)));

uint16_t *lcd_canvas(void) { return coy_canvas; }

int lcd_double_buffer(bool on) {
  TRY(lcd_open());
  if (!on) lcd_show();
  else if (coy_canvas != back_buffer) memcpy(back_buffer, LCD_FRAME, sizeof back_buffer);
  coy_canvas = on ? back_buffer : LCD_FRAME;
  return 0;
}

void lcd_show(void) {
  if (coy_canvas != back_buffer) return;
  set_lcd_control(LCD_CONTROL_ENABLE | LCD_CONTROL_HOLD);
  memcpy(LCD_FRAME, back_buffer, sizeof back_buffer);
  set_lcd_control(LCD_CONTROL_ENABLE);
}

uint32_t lcd_next_frame(void) {
  lcd_show();
  uint64_t frame = clock_ns() * LCD_FRAMES_PER_SECOND / NS_PER_SECOND + 1;
  sleep_until((frame * NS_PER_SECOND + LCD_FRAMES_PER_SECOND - 1) / LCD_FRAMES_PER_SECOND);
  return frame;
}
