/* The %e, %f and %g conversions. */
#include <ctype.h>

#include "decimal.h"
#include "format.h"

#define DEFAULT_PRECISION 6

static void write_digits(struct sink *sink, const struct decimal *number, int from, int to) {
  for (; from < to && from < number->count; from++) __format_bytes(sink, &(char){'0' + decimal_digit(number, from)}, 1);
  __format_repeat(sink, '0', to - from);
}

/* Writes the digits before place `point`, then `places` more, then the suffix. */
static void write_number(struct sink *sink, const struct conversion *conversion, const char *sign,
                         const struct decimal *number, int point, int places, const char *suffix, int suffix_length) {
  int whole = point > 0 ? point : 1;
  bool has_point = places > 0 || conversion->alternate;
  int padding = __format_open_field(sink, conversion, sign, whole + has_point + places + suffix_length);
  write_digits(sink, number, point - whole, point);
  __format_bytes(sink, ".", has_point);
  write_digits(sink, number, point, point + places);
  __format_bytes(sink, suffix, suffix_length);
  __format_repeat(sink, ' ', padding);
}

static void write_scientific(struct sink *sink, const struct conversion *conversion, const char *sign,
                             const struct decimal *number, int places) {
  int power = number->point - 1, size = power < 0 ? -power : power, length = 0;
  char suffix[5];
  suffix[length++] = isupper(conversion->letter) ? 'E' : 'e';
  suffix[length++] = power < 0 ? '-' : '+';
  if (size >= 100) suffix[length++] = '0' + size / 100;
  suffix[length++] = '0' + size / 10 % 10;
  suffix[length++] = '0' + size % 10;
  write_number(sink, conversion, sign, number, 1, places, suffix, length);
}

static void write_special(struct sink *sink, struct conversion *conversion, const char *sign, bool is_nan) {
  static const char names[2][2][4] = {{"inf", "INF"}, {"nan", "NAN"}};
  conversion->zeros = false;
  int padding = __format_open_field(sink, conversion, sign, 3);
  __format_bytes(sink, names[is_nan][isupper(conversion->letter)], 3);
  __format_repeat(sink, ' ', padding);
}

void __format_double(struct sink *sink, struct conversion *conversion, uint64_t bits) {
  char sign[] = {bits >> 63 ? '-' : conversion->sign, 0};
  int exponent = bits >> DOUBLE_FRACTION_BITS & DOUBLE_SPECIAL_EXPONENT;
  uint64_t significand = bits & ((1ull << DOUBLE_FRACTION_BITS) - 1);
  if (exponent == DOUBLE_SPECIAL_EXPONENT) return write_special(sink, conversion, sign, significand != 0);

  struct decimal number;
  __decimal_set(&number, significand | (uint64_t)(exponent != 0) << DOUBLE_FRACTION_BITS);
  __decimal_scale(&number, (exponent ?: 1) - DOUBLE_EXPONENT_BIAS - DOUBLE_FRACTION_BITS);
  if (number.count == 0) number.point = 1;

  int places = conversion->precision < 0 ? DEFAULT_PRECISION : conversion->precision;
  bool scientific = tolower(conversion->letter) == 'e';
  if (tolower(conversion->letter) == 'g') {
    int significant = places ?: 1;
    __decimal_round(&number, significant);
    scientific = number.point < -3 || number.point > significant;
    places = (conversion->alternate ? significant : number.count) - (scientific ? 1 : number.point);
    if (places < 0) places = 0;
  } else {
    __decimal_round(&number, (scientific ? 1 : number.point) + places);
  }
  if (scientific) write_scientific(sink, conversion, sign, &number, places);
  else write_number(sink, conversion, sign, &number, number.point, places, "", 0);
}
