/* For host programs: the C programs that a compiled WebAssembly module is linked with.
 *
 * Linear memory is laid out backwards, so that the module's little-endian values are native ones. A value
 * needs no swapping; a run of bytes is reversed as it crosses.
 */
#ifndef WASM_H
#define WASM_H

#include <coyotos/defs/wasm.h>
#include <stdbool.h>
#include <stdint.h>

#include "binding.h"

/* An address in linear memory. */
typedef uint32_t WasmAddress;

/* Sets up memory, globals and table, then runs the module's start function. Call it once, before any export. */
void wasm_instantiate(void);

/* From now on, once, a fault that stands for a trap is reported as that trap. */
void wasm_catch_faults(void);

/* A trap ends the program with a report, unless this has been set and does not return. */
extern void (*wasm_on_trap)(const char *reason);

/* Whether all of the range lies in linear memory. The functions below do not check. */
bool wasm_in_memory(WasmAddress address, uint32_t size);

void wasm_copy_in(WasmAddress destination, const void *source, uint32_t size);
void wasm_copy_out(void *destination, WasmAddress source, uint32_t size);
void wasm_fill_random(WasmAddress destination, uint32_t size);

/* The value of a C type at an address, to read or assign: WASM_AT(uint64_t, argv + 8) = value. */
#define WASM_AT(type, address)                                                                                        \
  (((struct __attribute__((packed, may_alias)) { type value; } *)(WASM_LAYOUT_MEMORY_TOP - (address) - sizeof(type))) \
       ->value)

#endif
