#include <string.h>

#include "runtime.h"

HELPER void wasm_table_init(uint32_t to, uint32_t from, uint32_t count, uint32_t segment) {
  const struct segment *source = &INSTANCE->elements[segment];
  if (!fits(to, count, INSTANCE->table_size) || !fits(from, count, source->count))
    wasm_trap_at(WASM_TRAP_TABLE_BOUNDS, CALLER);
  memcpy(INSTANCE->table + to, (const struct element *)source->contents + from, count * sizeof(struct element));
}

HELPER void wasm_table_copy(uint32_t to, uint32_t from, uint32_t count) {
  if (!fits(to > from ? to : from, count, INSTANCE->table_size)) wasm_trap_at(WASM_TRAP_TABLE_BOUNDS, CALLER);
  memmove(INSTANCE->table + to, INSTANCE->table + from, count * sizeof(struct element));
}

HELPER void wasm_elem_drop(uint32_t segment) { INSTANCE->elements[segment].count = 0; }
