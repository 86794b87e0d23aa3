/* The boot ROM hashes every byte of the system image, so the root does without printf. */
#include <stdarg.h>

#include "root.h"

static char line[COYOTOS_MAX_LOG_STRING];
static size_t length;

static void put_text(const char *text) {
  while (*text && length < sizeof line - 1) line[length++] = *text++;
}

static void put_number(uint32_t number, unsigned base) {
  if (number >= base) put_number(number / base, base);
  put_text((char[]){"0123456789abcdef"[number % base], 0});
}

void log_line(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  for (length = 0; *format; format++) {
    if (*format != '%') {
      put_text((char[]){*format, 0});
    } else if (*++format == 's') {
      put_text(va_arg(arguments, const char *));
    } else {
      put_text(*format == 'x' ? "0x" : "");
      put_number(va_arg(arguments, uint32_t), *format == 'x' ? 16 : 10);
    }
  }
  va_end(arguments);
  line[length++] = '\n';
  coy_kern_log(HELD(log), line, length);
}
