#include <string.h>

#include "font.h"
#include "library.h"

static bool is_open;

int lcd_open(void) {
  if (is_open) return 0;
  TRY_KERNEL(coy_io_store(CR(LCD), LCD_CONTROL - LCD_REGISTERS_OFFSET, 4, LCD_CONTROL_ENABLE));
  TRY(memory_map(LCD_FRAME, FRAME_BUFFER_L2, CR(FRAME_BUFFER)));
  is_open = true;
  return 0;
}

struct span {
  int first, length;
};

/* The part of a run of pixels that lies between 0 and `limit`. */
static struct span visible(int start, int length, int limit) {
  if (!is_open || length <= 0 || start >= limit) return (struct span){0, 0};
  if (start < 0) return (struct span){0, MAX(0, MIN(start + length, limit))};
  return (struct span){start, MIN(length, limit - start)};
}

void lcd_pixel(int x, int y, uint16_t colour) {
  if (is_open && (unsigned)x < LCD_WIDTH && (unsigned)y < LCD_HEIGHT) LCD_FRAME[y * LCD_WIDTH + x] = colour;
}

void lcd_fill(int x, int y, int width, int height, uint16_t colour) {
  struct span across = visible(x, width, LCD_WIDTH), down = visible(y, height, LCD_HEIGHT);
  if (down.length == 0) return;
  uint16_t *top = LCD_FRAME + down.first * LCD_WIDTH + across.first;
  for (int column = 0; column < across.length; column++) top[column] = colour;
  for (int row = 1; row < down.length; row++) memcpy(top + row * LCD_WIDTH, top, across.length * sizeof *top);
}

void lcd_clear(uint16_t colour) { lcd_fill(0, 0, LCD_WIDTH, LCD_HEIGHT, colour); }

void lcd_blit(int x, int y, int width, int height, const uint16_t *pixels) {
  struct span across = visible(x, width, LCD_WIDTH), down = visible(y, height, LCD_HEIGHT);
  for (int row = down.first; row < down.first + down.length; row++)
    memcpy(LCD_FRAME + row * LCD_WIDTH + across.first, pixels + (row - y) * width + (across.first - x),
           across.length * sizeof *pixels);
}

/* A line along one axis. */
struct run {
  int64_t start;
  uint32_t length;
  int step, limit;
};

static struct run run_between(int from, int to, int limit) {
  int step = from < to ? 1 : -1;
  return (struct run){from, ((uint32_t)to - from) * step, step, limit};
}

/* Bresenham's algorithm, over only those steps of the longer axis that are on the screen. */
void lcd_line(int x0, int y0, int x1, int y1, uint16_t colour) {
  struct run across = run_between(x0, x1, LCD_WIDTH), down = run_between(y0, y1, LCD_HEIGHT);
  bool steep = down.length > across.length;
  struct run major = steep ? down : across, minor = steep ? across : down;
  if (major.length == 0) return lcd_pixel(x0, y0, colour);

  int64_t to_screen = major.step > 0 ? -major.start : major.start - (major.limit - 1);
  int64_t first = MAX(to_screen, 0), last = MIN(to_screen + major.limit - 1, major.length);
  if (first > last) return;
  uint64_t error = (uint64_t)first * minor.length + major.length / 2;
  int along = major.start + first * major.step, aside = minor.start + (int64_t)(error / major.length) * minor.step;
  error %= major.length;
  for (int left = last - first;; left--, along += major.step) {
    lcd_pixel(steep ? aside : along, steep ? along : aside, colour);
    if (left == 0) return;
    if ((error += minor.length) >= major.length) error -= major.length, aside += minor.step;
  }
}

static void draw_glyph(int x, int y, char character, uint16_t colour, int scale) {
  if (character < FONT_FIRST || character > FONT_LAST) character = '?';
  for (int column = 0; column < FONT_COLUMNS; column++)
    for (unsigned dots = lcd_font[character - FONT_FIRST][column], row = 0; dots; dots >>= 1, row++) {
      if (!(dots & 1)) continue;
      if (scale == 1) lcd_pixel(x + column, y + row, colour);
      else lcd_fill(x + column * scale, y + row * scale, scale, scale, colour);
    }
}

void lcd_text(int x, int y, const char *text, uint16_t colour, int scale) {
  for (int left = x; *text; text++) {
    if (*text == '\n') {
      x = left;
      y += LCD_GLYPH_HEIGHT * scale;
    } else if ((*text & 0xc0) != 0x80) {
      /* A character outside ASCII shows as one question mark, however many bytes of UTF-8 it has. */
      draw_glyph(x, y, *text, colour, scale);
      x += LCD_GLYPH_WIDTH * scale;
    }
  }
}
