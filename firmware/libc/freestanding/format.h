/* The formatter behind the printf family. */
#ifndef LIBC_FREESTANDING_FORMAT_H
#define LIBC_FREESTANDING_FORMAT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct sink {
  void (*write)(struct sink *sink, const char *bytes, size_t size);
  size_t total;
};

/* One conversion specification. A precision that was not given is negative. */
struct conversion {
  bool left, zeros, alternate;
  /* What stands before a number that is not negative: '+', ' ' or nothing. */
  char sign;
  char letter;
  int width, precision;
};

int __format(struct sink *sink, const char *format, va_list arguments);
void __format_double(struct sink *sink, struct conversion *conversion, uint64_t bits);

void __format_bytes(struct sink *sink, const char *bytes, size_t size);
void __format_repeat(struct sink *sink, char character, int count);
/* Writes what comes before a body of `length` bytes, and gives the number of spaces due after it. */
int __format_open_field(struct sink *sink, const struct conversion *conversion, const char *prefix, int length);

/* Reads a length modifier and gives the size of the integer that it names. Shared with scanf. */
int __format_read_size(const char **format);

#endif
