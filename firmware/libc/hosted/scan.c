/* The scanf family. */
#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../freestanding/format.h"

#define MAX_NUMBER_BYTES 128

/* A stream, or else a string. */
struct source {
  FILE *stream;
  const char *text;
  int taken;
};

static int peek(struct source *source) {
  if (source->stream) return ungetc(fgetc(source->stream), source->stream);
  return source->text[source->taken] ? (unsigned char)source->text[source->taken] : EOF;
}

static int take(struct source *source) {
  source->taken++;
  return source->stream ? fgetc(source->stream) : source->text[source->taken - 1];
}

static void skip_space(struct source *source) {
  while (isspace(peek(source))) take(source);
}

struct token {
  struct source *source;
  int length, limit;
  char text[MAX_NUMBER_BYTES + 1];
};

/* Takes the next character if, in lower case, it is one of the first `count` in the set. */
static bool accept(struct token *token, const char *set, int count) {
  if (token->length == token->limit || !memchr(set, tolower(peek(token->source)), count)) return false;
  token->text[token->length++] = take(token->source);
  return true;
}

static bool accept_digits(struct token *token, int base) {
  int before = token->length;
  while (accept(token, "0123456789abcdef", base)) continue;
  return token->length > before;
}

static bool scan_integer(struct token *token, char letter, int size, void *target) {
  int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'd' || letter == 'u' ? 10 : 16;
  bool zero = accept(token, "0", 1);
  if (zero && (base == 0 || base == 16) && accept(token, "x", 1)) base = 16;
  if (base == 0) base = zero ? 8 : 10;
  if (!accept_digits(token, base) && !zero) return false;
  uint64_t value = strtoull(token->text, NULL, base);
  /* The low bytes come last on this CPU. */
  if (target) memcpy(target, (char *)(&value + 1) - size, size);
  return true;
}

static bool scan_float(struct token *token, bool is_double, void *target) {
  if (accept(token, "in", 2)) {
    while (accept(token, "infaty", 6)) continue;
  } else {
    accept_digits(token, 10);
    if (accept(token, ".", 1)) accept_digits(token, 10);
    if (accept(token, "e", 1)) accept(token, "+-", 2), accept_digits(token, 10);
  }
  char *end;
  double value = strtod(token->text, &end);
  if (end == token->text) return false;
  if (target && is_double) *(double *)target = value;
  else if (target) *(float *)target = value;
  return true;
}

/* Marks the characters that %c, %s or %[ takes, and gives the rest of the format. */
static const char *read_set(char letter, const char *format, bool set[UCHAR_MAX + 1]) {
  bool others = letter != '[' || *format == '^';
  for (int character = 0; character <= UCHAR_MAX; character++)
    set[character] = others && !(letter == 's' && isspace(character));
  if (letter != '[') return format;
  const unsigned char *first = (const unsigned char *)format + others, *at = first;
  for (; *at && (*at != ']' || at == first); at++) {
    int low = *at;
    if (at[1] == '-' && at[2] && at[2] != ']') at += 2;
    for (int character = low; character <= *at; character++) set[character] = !others;
  }
  return (const char *)at + (*at != 0);
}

static bool scan_text(struct source *source, char letter, const char **format, int width, char *target) {
  bool set[UCHAR_MAX + 1];
  *format = read_set(letter, *format, set);
  int length = 0, limit = width ?: letter == 'c' ? 1 : INT_MAX;
  for (int next; length < limit && (next = peek(source)) != EOF && set[next]; length++) {
    take(source);
    if (target) target[length] = next;
  }
  if (target && length && letter != 'c') target[length] = 0;
  return length > 0;
}

static int scan(struct source *source, const char *format, va_list arguments) {
  int assigned = 0;
  while (*format) {
    if (isspace(*format)) {
      skip_space(source);
      format++;
      continue;
    }
    if (*format != '%' || format[1] == '%') {
      if (*format == '%') format++, skip_space(source);
      if (peek(source) != (unsigned char)*format++) return peek(source) == EOF && !assigned ? EOF : assigned;
      take(source);
      continue;
    }
    bool discard = *++format == '*';
    format += discard;
    int width = isdigit(*format) ? strtol(format, (char **)&format, 10) : 0;
    bool is_long = tolower(*format) == 'l';
    int size = __format_read_size(&format);
    char letter = tolower(*format++);
    if (!letter) break;
    void *target = discard ? NULL : va_arg(arguments, void *);
    if (letter == 'n') {
      if (target) *(int *)target = source->taken;
      continue;
    }
    if (letter != 'c' && letter != '[') skip_space(source);
    if (peek(source) == EOF) return assigned ?: EOF;

    bool matched;
    if (strchr("cs[", letter)) {
      matched = scan_text(source, letter, &format, width, target);
    } else {
      struct token token = {source, 0, width && width < MAX_NUMBER_BYTES ? width : MAX_NUMBER_BYTES, ""};
      accept(&token, "+-", 2);
      matched =
          strchr("efg", letter) ? scan_float(&token, is_long, target) : scan_integer(&token, letter, size, target);
    }
    if (!matched) break;
    assigned += !discard;
  }
  return assigned;
}

#define SCAN(...)                                                        \
  va_list arguments;                                                     \
  va_start(arguments, format);                                           \
  int assigned = scan(&(struct source){__VA_ARGS__}, format, arguments); \
  va_end(arguments);                                                     \
  return assigned

int scanf(const char *restrict format, ...) { SCAN(.stream = stdin); }
int fscanf(FILE *restrict stream, const char *restrict format, ...) { SCAN(.stream = stream); }
int sscanf(const char *restrict text, const char *restrict format, ...) { SCAN(.text = text); }
