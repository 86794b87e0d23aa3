/* Linear memory. Both it and the data segments are stored backwards, so copies between them are plain ones. */
#include <coyotos.h>
#include <string.h>

#include "runtime.h"

/* The lowest native address of a range. */
static uint8_t *native(WasmAddress address, uint32_t size) {
  return (uint8_t *)(WASM_LAYOUT_MEMORY_TOP - address - size);
}

static uint32_t memory_bytes(void) { return INSTANCE->memory_pages * WASM_LAYOUT_PAGE_SIZE; }

bool wasm_in_memory(WasmAddress address, uint32_t size) { return fits(address, size, memory_bytes()); }

static void copy_reversed(uint8_t *to, const uint8_t *from, uint32_t size) {
  from += size;
#pragma GCC unroll 8
  for (const uint8_t *end = to + size; to != end;) *to++ = *--from;
}

void wasm_copy_in(WasmAddress destination, const void *source, uint32_t size) {
  copy_reversed(native(destination, size), source, size);
}

void wasm_copy_out(void *destination, WasmAddress source, uint32_t size) {
  copy_reversed(destination, native(source, size), size);
}

/* Random bytes are as good backwards. */
void wasm_fill_random(WasmAddress destination, uint32_t size) { random_bytes(native(destination, size), size); }

HELPER int32_t wasm_memory_grow(uint32_t pages) {
  uint32_t before = INSTANCE->memory_pages;
  if (!fits(before, pages, INSTANCE->maximum_pages)) return -1;
  uint32_t size = pages * WASM_LAYOUT_PAGE_SIZE;
  if (size && memory_provide(native(memory_bytes(), size), size) < 0) return -1;
  INSTANCE->memory_pages += pages;
  return before;
}

HELPER void wasm_memory_copy(WasmAddress to, WasmAddress from, uint32_t size) {
  if (!wasm_in_memory(to > from ? to : from, size)) wasm_trap_at(WASM_TRAP_MEMORY_BOUNDS, CALLER);
  memmove(native(to, size), native(from, size), size);
}

HELPER void wasm_memory_fill(WasmAddress to, int32_t byte, uint32_t size) {
  if (!wasm_in_memory(to, size)) wasm_trap_at(WASM_TRAP_MEMORY_BOUNDS, CALLER);
  memset(native(to, size), byte, size);
}

HELPER void wasm_memory_init(WasmAddress to, uint32_t from, uint32_t size, uint32_t segment) {
  const struct segment *data = &INSTANCE->data[segment];
  if (!wasm_in_memory(to, size) || !fits(from, size, data->count)) wasm_trap_at(WASM_TRAP_MEMORY_BOUNDS, CALLER);
  memcpy(native(to, size), (const uint8_t *)data->contents + data->count - from - size, size);
}

HELPER void wasm_data_drop(uint32_t segment) { INSTANCE->data[segment].count = 0; }
