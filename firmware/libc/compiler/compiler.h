/* Shared by the routines that GCC calls by itself. They need nothing else, so any firmware can link them. */
#ifndef LIBC_COMPILER_H
#define LIBC_COMPILER_H

#include <stdint.h>

#define HIGH(value) ((uint32_t)((uint64_t)(value) >> 32))
#define JOIN(high, low) ((uint64_t)(uint32_t)(high) << 32 | (uint32_t)(low))

int __clzsi2(uint32_t value);

#endif
