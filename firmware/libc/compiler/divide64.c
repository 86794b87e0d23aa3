/* The 64-bit division that the compiler calls for. The CPU divides 32 bits by 32 at most. */
#include "compiler.h"

/* Divides high:low by a divisor greater than `high`, in two steps of 16 bits (Knuth's algorithm D). */
static uint32_t divide_long(uint32_t high, uint32_t low, uint32_t divisor, uint32_t *remainder) {
  int shift = __clzsi2(divisor);
  if (shift) {
    divisor <<= shift;
    high = high << shift | low >> (32 - shift);
    low <<= shift;
  }
  uint32_t quotient = 0;
  for (int step = 0; step < 2; step++, low <<= 16) {
    uint32_t next = low >> 16;
    uint32_t digit = high / (divisor >> 16);
    uint32_t rest = high - digit * (divisor >> 16);
    while (rest <= 0xffff && (digit > 0xffff || digit * (divisor & 0xffff) > (rest << 16 | next))) {
      digit--;
      rest += divisor >> 16;
    }
    high = (high << 16 | next) - digit * divisor;
    quotient = quotient << 16 | digit;
  }
  *remainder = high >> shift;
  return quotient;
}

uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *remainder) {
  uint32_t high = HIGH(dividend), low = dividend, rest;
  uint64_t quotient;
  if (HIGH(divisor) == 0) {
    /* A divisor of zero traps in the first division here, as a 32-bit one would. */
    uint32_t small = divisor;
    if (high == 0) {
      quotient = low / small;
      rest = low % small;
    } else {
      uint32_t upper = high / small;
      quotient = JOIN(upper, divide_long(high - upper * small, low, small, &rest));
    }
    if (remainder) *remainder = rest;
    return quotient;
  }
  /* Dividing by the divisor's top 32 bits gives the quotient or one more. */
  int shift = __clzsi2(HIGH(divisor));
  uint32_t guess = divide_long(high >> 1, dividend >> 1, HIGH(divisor << shift), &rest) >> (31 - shift);
  quotient = guess ? guess - 1 : 0;
  dividend -= quotient * divisor;
  if (dividend >= divisor) {
    quotient++;
    dividend -= divisor;
  }
  if (remainder) *remainder = dividend;
  return quotient;
}

static uint64_t magnitude(int64_t value) { return value < 0 ? -(uint64_t)value : (uint64_t)value; }

int64_t __divmoddi4(int64_t dividend, int64_t divisor, int64_t *remainder) {
  uint64_t rest, quotient = __udivmoddi4(magnitude(dividend), magnitude(divisor), &rest);
  if (remainder) *remainder = dividend < 0 ? -rest : rest;
  return (dividend ^ divisor) < 0 ? -quotient : quotient;
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor) { return __udivmoddi4(dividend, divisor, 0); }

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor) {
  uint64_t remainder;
  __udivmoddi4(dividend, divisor, &remainder);
  return remainder;
}

int64_t __divdi3(int64_t dividend, int64_t divisor) { return __divmoddi4(dividend, divisor, 0); }

int64_t __moddi3(int64_t dividend, int64_t divisor) {
  int64_t remainder;
  __divmoddi4(dividend, divisor, &remainder);
  return remainder;
}
