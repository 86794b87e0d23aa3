/* 64-bit multiplication, shifts and comparisons. */
#include "compiler.h"

uint64_t __muldi3(uint64_t left, uint64_t right) {
  uint32_t a = left, b = right;
  uint32_t low = (a & 0xffff) * (b & 0xffff);
  uint32_t middle = (a >> 16) * (b & 0xffff) + (low >> 16);
  uint32_t other = (a & 0xffff) * (b >> 16) + (middle & 0xffff);
  uint32_t high = (a >> 16) * (b >> 16) + (middle >> 16) + (other >> 16);
  return JOIN(high + HIGH(left) * b + a * HIGH(right), other << 16 | (low & 0xffff));
}

uint64_t __ashldi3(uint64_t value, int count) {
  uint32_t high = HIGH(value), low = value;
  if (count >= 32) return JOIN(low << (count - 32), 0);
  return count ? JOIN(high << count | low >> (32 - count), low << count) : value;
}

uint64_t __lshrdi3(uint64_t value, int count) {
  uint32_t high = HIGH(value), low = value;
  if (count >= 32) return high >> (count - 32);
  return count ? JOIN(high >> count, low >> count | high << (32 - count)) : value;
}

uint64_t __ashrdi3(uint64_t value, int count) {
  int32_t high = HIGH(value);
  if (count >= 32) return JOIN(high >> 31, high >> (count - 32));
  return count ? JOIN(high >> count, (uint32_t)value >> count | (uint32_t)high << (32 - count)) : value;
}

/* 0, 1 or 2 for less, equal or greater. */
int __ucmpdi2(uint64_t left, uint64_t right) { return (left >= right) + (left > right); }
int __cmpdi2(int64_t left, int64_t right) { return (left >= right) + (left > right); }
