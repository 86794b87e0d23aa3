#include "format.h"

#include <stdio.h>
#include <string.h>

void __format_bytes(struct sink *sink, const char *bytes, size_t size) {
  if (size == 0) return;
  sink->write(sink, bytes, size);
  sink->total += size;
}

void __format_repeat(struct sink *sink, char character, int count) {
  char run[16];
  if (count > 0) memset(run, character, sizeof run);
  for (; count > 0; count -= sizeof run) __format_bytes(sink, run, count < (int)sizeof run ? count : (int)sizeof run);
}

int __format_open_field(struct sink *sink, const struct conversion *conversion, const char *prefix, int length) {
  int prefix_length = *prefix ? strlen(prefix) : 0, padding = conversion->width - prefix_length - length;
  if (!conversion->left && !conversion->zeros) __format_repeat(sink, ' ', padding);
  __format_bytes(sink, prefix, prefix_length);
  if (!conversion->left && conversion->zeros) __format_repeat(sink, '0', padding);
  return conversion->left ? padding : 0;
}

static void format_text(struct sink *sink, struct conversion *conversion, const char *text, size_t length) {
  conversion->zeros = false;
  int padding = __format_open_field(sink, conversion, "", length);
  __format_bytes(sink, text, length);
  __format_repeat(sink, ' ', padding);
}

static void format_integer(struct sink *sink, struct conversion *conversion, uint64_t value, const char *prefix) {
  char letter = conversion->letter, buffer[22], *end = buffer + sizeof buffer, *first = end;
  const char *digits = letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
  unsigned base = letter == 'o' ? 8 : letter == 'x' || letter == 'X' ? 16 : 10;
  if (conversion->alternate && base == 16 && value) prefix = letter == 'X' ? "0X" : "0x";
  for (; value >> 32; value /= base) *--first = digits[value % base];
  for (uint32_t rest = value; rest; rest /= base) *--first = digits[rest % base];

  int length = end - first, zeros = (conversion->precision < 0 ? 1 : conversion->precision) - length;
  if (zeros <= 0) zeros = conversion->alternate && base == 8;
  if (conversion->precision >= 0) conversion->zeros = false;
  int padding = __format_open_field(sink, conversion, prefix, zeros + length);
  __format_repeat(sink, '0', zeros);
  __format_bytes(sink, first, length);
  __format_repeat(sink, ' ', padding);
}

int __format_read_size(const char **format) {
  switch (*(*format)++) {
    case 'h': return **format == 'h' ? (++*format, 1) : 2;
    case 'l': return **format == 'l' ? (++*format, 8) : 4;
    case 'j':
    case 'L': return 8;
    case 'z':
    case 't': return 4;
    default: return --*format, 4;
  }
}

static int read_count(const char **format, va_list *arguments) {
  if (**format == '*') return ++*format, va_arg(*arguments, int);
  int count = 0;
  while (**format >= '0' && **format <= '9') count = count * 10 + *(*format)++ - '0';
  return count;
}

static void read_conversion(const char **format, va_list *arguments, struct conversion *conversion) {
  *conversion = (struct conversion){.precision = -1};
  for (char flag; (flag = **format) <= '0'; ++*format) {
    if (flag == '-') conversion->left = true;
    else if (flag == '0') conversion->zeros = true;
    else if (flag == '#') conversion->alternate = true;
    else if (flag == '+' || flag == ' ') conversion->sign = conversion->sign == '+' ? '+' : flag;
    else break;
  }
  conversion->width = read_count(format, arguments);
  if (conversion->width < 0) {
    conversion->left = true;
    conversion->width = -conversion->width;
  }
  if (**format != '.') return;
  ++*format;
  conversion->precision = read_count(format, arguments);
}

static void convert(struct sink *sink, struct conversion *conversion, int size, va_list *arguments) {
  switch (conversion->letter) {
    case 'd':
    case 'i': {
      int64_t value = size == 8 ? va_arg(*arguments, int64_t) : va_arg(*arguments, int);
      if (size < 4) value = size == 1 ? (int8_t)value : (int16_t)value;
      char sign[] = {value < 0 ? '-' : conversion->sign, 0};
      return format_integer(sink, conversion, value < 0 ? -(uint64_t)value : (uint64_t)value, sign);
    }
    case 'u':
    case 'o':
    case 'x':
    case 'X': {
      uint64_t value = size == 8 ? va_arg(*arguments, uint64_t) : va_arg(*arguments, unsigned);
      if (size < 4) value &= size == 1 ? 0xff : 0xffff;
      return format_integer(sink, conversion, value, "");
    }
    case 'p':
      conversion->letter = 'x';
      return format_integer(sink, conversion, (uintptr_t)va_arg(*arguments, void *), "0x");
    case 'c': return format_text(sink, conversion, &(char){va_arg(*arguments, int)}, 1);
    case 's': {
      const char *text = va_arg(*arguments, const char *) ?: "(null)";
      size_t length = conversion->precision < 0 ? strlen(text) : strnlen(text, conversion->precision);
      return format_text(sink, conversion, text, length);
    }
    case 'e':
    case 'E':
    case 'f':
    case 'F':
    case 'g':
    case 'G':
      /* Taken as bits, because a trip through the FPU would flush a subnormal. A long double is a double here. */
      return __format_double(sink, conversion, va_arg(*arguments, uint64_t));
    case '%': return __format_bytes(sink, "%", 1);
    default: return __format_bytes(sink, (char[]){'%', conversion->letter}, 2);
  }
}

int __format(struct sink *sink, const char *format, va_list arguments) {
  for (;;) {
    const char *literal = format;
    while (*format && *format != '%') format++;
    __format_bytes(sink, literal, format - literal);
    if (!*format++) return sink->total;

    struct conversion conversion;
    read_conversion(&format, &arguments, &conversion);
    int size = __format_read_size(&format);
    conversion.letter = *format++;
    if (!conversion.letter) return sink->total;
    convert(sink, &conversion, size, &arguments);
  }
}

struct text_sink {
  struct sink sink;
  char *next;
  size_t room;
};

static void write_text(struct sink *sink, const char *bytes, size_t size) {
  struct text_sink *text = (struct text_sink *)sink;
  if (size > text->room) size = text->room;
  memcpy(text->next, bytes, size);
  text->next += size;
  text->room -= size;
}

int vsnprintf(char *restrict buffer, size_t size, const char *restrict format, va_list arguments) {
  struct text_sink text = {{write_text, 0}, buffer, size ? size - 1 : 0};
  int total = __format(&text.sink, format, arguments);
  if (size) *text.next = 0;
  return total;
}

int vsprintf(char *restrict buffer, const char *restrict format, va_list arguments) {
  return vsnprintf(buffer, INT32_MAX, format, arguments);
}

int snprintf(char *restrict buffer, size_t size, const char *restrict format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int total = vsnprintf(buffer, size, format, arguments);
  va_end(arguments);
  return total;
}

int sprintf(char *restrict buffer, const char *restrict format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int total = vsprintf(buffer, format, arguments);
  va_end(arguments);
  return total;
}
