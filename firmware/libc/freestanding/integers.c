/* The parts of stdlib.h that parse and make integers. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#define MAX_BASE 36

static int digit_value(int character) {
  if (isdigit(character)) return character - '0';
  return isalpha(character) ? tolower(character) - 'a' + 10 : MAX_BASE;
}

/* `maximum` is that of the result's type. */
static uint64_t parse(const char *text, char **end, int base, uint64_t maximum, bool is_signed) {
  const char *at = text;
  if (end) *end = (char *)text;
  if (base < 0 || base == 1 || base > MAX_BASE) {
    errno = EINVAL;
    return 0;
  }
  while (isspace(*at)) at++;
  bool negative = *at == '-';
  if (negative || *at == '+') at++;
  if ((base == 0 || base == 16) && at[0] == '0' && tolower(at[1]) == 'x' && isxdigit(at[2])) {
    base = 16;
    at += 2;
  }
  if (base == 0) base = *at == '0' ? 8 : 10;

  uint64_t limit = maximum + (is_signed && negative), value = 0;
  bool overflow = false;
  for (int digit; (digit = digit_value(*at)) < base;) {
    /* The first test spares all but the longest numbers a 64-bit division. */
    if (value > INT_MAX / MAX_BASE - 1 && value > (limit - digit) / base) overflow = true;
    value = value * base + digit;
    at++;
    if (end) *end = (char *)at;
  }
  if (!overflow) return negative ? -value : value;
  errno = ERANGE;
  return is_signed && negative ? -limit : limit;
}

long strtol(const char *restrict text, char **restrict end, int base) { return parse(text, end, base, LONG_MAX, true); }

unsigned long strtoul(const char *restrict text, char **restrict end, int base) {
  return parse(text, end, base, ULONG_MAX, false);
}

long long strtoll(const char *restrict text, char **restrict end, int base) {
  return parse(text, end, base, LLONG_MAX, true);
}

unsigned long long strtoull(const char *restrict text, char **restrict end, int base) {
  return parse(text, end, base, ULLONG_MAX, false);
}

int atoi(const char *text) { return strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }

int abs(int value) { return value < 0 ? -value : value; }
long labs(long value) { return value < 0 ? -value : value; }
long long llabs(long long value) { return value < 0 ? -value : value; }
div_t div(int dividend, int divisor) { return (div_t){dividend / divisor, dividend % divisor}; }

static uint64_t rand_state;

void srand(unsigned seed) { rand_state = seed - 1; }

/* The top bits of Knuth's MMIX generator. */
int rand(void) {
  rand_state = rand_state * 6364136223846793005ull + 1442695040888963407ull;
  return rand_state >> 33;
}
