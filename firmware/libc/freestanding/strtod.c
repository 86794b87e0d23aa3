#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "decimal.h"

#define INFINITY_BITS ((uint64_t)DOUBLE_SPECIAL_EXPONENT << DOUBLE_FRACTION_BITS)
#define QUIET_BIT (1ull << (DOUBLE_FRACTION_BITS - 1))
/* Ten to this, or to minus this, is beyond any double. */
#define EXTREME_POWER 330
#define LEAST_EXPONENT (1 - DOUBLE_EXPONENT_BIAS)

/* Gives the end of the digits and their point, or NULL if there is no digit. */
static const char *read_digits(const char *at, struct decimal *number) {
  bool seen_digit = false, seen_point = false;
  __decimal_set(number, 0);
  for (; isdigit(*at) || (*at == '.' && !seen_point); at++) {
    if (*at == '.') {
      seen_point = true;
      continue;
    }
    seen_digit = true;
    if (*at == '0' && number->count == 0) {
      number->point -= seen_point;
      continue;
    }
    number->point += !seen_point;
    if (number->count < DECIMAL_DIGITS) number->digits[number->count++] = *at - '0';
    else number->inexact |= *at != '0';
  }
  __decimal_trim(number);
  return seen_digit ? at : NULL;
}

static const char *read_exponent(const char *at, struct decimal *number) {
  if (tolower(*at) != 'e') return at;
  const char *digits = at + 1 + (at[1] == '-' || at[1] == '+');
  if (!isdigit(*digits)) return at;
  int power = 0;
  for (; isdigit(*digits); digits++)
    if (power < 100000000) power = power * 10 + *digits - '0';
  number->point += at[1] == '-' ? -power : power;
  return digits;
}

static uint64_t nearest_double(struct decimal *number) {
  if (number->point < -EXTREME_POWER) return 0;
  if (number->point > EXTREME_POWER) return INFINITY_BITS;
  /* Brings the number between 1 and 2. Three bits are less than a digit, so no step overshoots. */
  int exponent = 0;
  while (number->point != 1 || number->digits[0] != 1) {
    int step = number->point > 1 ? (number->point - 1) * 3 : number->point * 3;
    if (step == 0) step = number->point == 1 ? 1 : -1;
    __decimal_scale(number, -step);
    exponent += step;
  }
  if (exponent > DOUBLE_EXPONENT_BIAS) return INFINITY_BITS;
  int subnormal_by = exponent < LEAST_EXPONENT ? LEAST_EXPONENT - exponent : 0;
  __decimal_scale(number, DOUBLE_FRACTION_BITS - subnormal_by);
  __decimal_round(number, number->point);
  uint64_t significand = 0;
  for (int index = 0; index < number->point; index++) significand = significand * 10 + decimal_digit(number, index);
  /* The significand's leading bit, and any carry out of the rounding, add themselves to the exponent. */
  return ((uint64_t)(exponent + subnormal_by - LEAST_EXPONENT) << DOUBLE_FRACTION_BITS) + significand;
}

double strtod(const char *restrict text, char **restrict end) {
  const char *at = text;
  while (isspace(*at)) at++;
  uint64_t sign = (uint64_t)(*at == '-') << 63, bits = 0;
  if (*at == '-' || *at == '+') at++;

  struct decimal number;
  if (strncasecmp(at, "inf", 3) == 0) {
    bits = INFINITY_BITS;
    at += strncasecmp(at, "infinity", 8) == 0 ? 8 : 3;
  } else if (strncasecmp(at, "nan", 3) == 0) {
    bits = INFINITY_BITS | QUIET_BIT;
    at += 3;
  } else if ((at = read_digits(at, &number))) {
    at = read_exponent(at, &number);
    if (number.count > 0) {
      bits = nearest_double(&number);
      if (bits == INFINITY_BITS || bits >> DOUBLE_FRACTION_BITS == 0) errno = ERANGE;
    }
  }
  if (end) *end = (char *)(at ? at : text);
  return at ? (union double_bits){.bits = sign | bits}.value : 0;
}

double atof(const char *text) { return strtod(text, NULL); }
