/* Draws on the LCD. See the picture with: coylab screenshot lcd.png */
#include <coyotos.h>
#include <stdio.h>

int main(void) {
  int error = lcd_open();
  if (error) {
    fprintf(stderr, "cannot open the LCD: %s\n", error_name(error));
    return 1;
  }
  /* The frame buffer is ordinary memory: one 16-bit pixel after another. */
  for (int y = 0; y < LCD_HEIGHT; y++)
    for (int x = 0; x < LCD_WIDTH; x++) LCD_FRAME[y * LCD_WIDTH + x] = LCD_RGB(x / 4, y / 4, 96);

  for (int step = 0; step <= 16; step++) lcd_line(0, 80 + step * 10, step * 20, LCD_HEIGHT - 1, LCD_RGB(255, 208, 64));
  lcd_fill(60, 24, 200, 48, LCD_RGB(255, 255, 255));
  lcd_text(78, 34, "Coyotos", LCD_RGB(0, 0, 0), 4);
  return 0;
}
