/* The integer instructions that the CPU lacks. Compiled code has checked for a zero divisor and for overflow. */
#include "runtime.h"

HELPER int32_t wasm_popcnt(uint32_t value) { return __builtin_popcount(value); }

HELPER int64_t wasm_div_s(int64_t dividend, int64_t divisor) { return dividend / divisor; }
HELPER uint64_t wasm_div_u(uint64_t dividend, uint64_t divisor) { return dividend / divisor; }
HELPER int64_t wasm_rem_s(int64_t dividend, int64_t divisor) { return divisor == -1 ? 0 : dividend % divisor; }
HELPER uint64_t wasm_rem_u(uint64_t dividend, uint64_t divisor) { return dividend % divisor; }
