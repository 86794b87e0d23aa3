/* Counting and reversing bits. ISA_B has no instruction for either. */
#include "compiler.h"

int __clzsi2(uint32_t value) {
  int count = 0;
  for (int width = 16; width; width >>= 1) {
    if (value >> (32 - width)) continue;
    count += width;
    value <<= width;
  }
  return count + !value;
}

int __popcountsi2(uint32_t value) {
  value -= value >> 1 & 0x55555555;
  value = (value & 0x33333333) + (value >> 2 & 0x33333333);
  return ((value + (value >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

int __ctzsi2(uint32_t value) { return __popcountsi2(~value & (value - 1)); }
int __ffssi2(uint32_t value) { return value ? __ctzsi2(value) + 1 : 0; }
int __paritysi2(uint32_t value) { return __popcountsi2(value) & 1; }
int __clrsbsi2(int32_t value) { return __clzsi2(value ^ value >> 31) - 1; }

int __clzdi2(uint64_t value) { return HIGH(value) ? __clzsi2(HIGH(value)) : 32 + __clzsi2(value); }
int __ctzdi2(uint64_t value) { return (uint32_t)value ? __ctzsi2(value) : 32 + __ctzsi2(HIGH(value)); }
int __popcountdi2(uint64_t value) { return __popcountsi2(HIGH(value)) + __popcountsi2(value); }
int __ffsdi2(uint64_t value) { return value ? __ctzdi2(value) + 1 : 0; }
int __paritydi2(uint64_t value) { return __paritysi2(HIGH(value) ^ (uint32_t)value); }
int __clrsbdi2(int64_t value) { return __clzdi2(value < 0 ? ~value : value) - 1; }

uint32_t __bswapsi2(uint32_t value) {
  value = value << 16 | value >> 16;
  /* Hides the pattern, or the compiler would turn it into a call to this function. */
  __asm__("" : "+d"(value));
  return (value & 0x00ff00ff) << 8 | (value >> 8 & 0x00ff00ff);
}

uint64_t __bswapdi2(uint64_t value) {
  uint32_t high = __bswapsi2(value);
  __asm__("" : "+d"(high));
  return JOIN(high, __bswapsi2(HIGH(value)));
}
