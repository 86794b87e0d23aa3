/* Shared by the parts of the run-time library. */
#ifndef WASM_RUNTIME_H
#define WASM_RUNTIME_H

#include <stddef.h>

#include "wasm.h"

/* Only compiled code calls these, so the linker must be told to keep them. */
#define HELPER __attribute__((used, retain))
#define CALLER __builtin_return_address(0)

struct segment {
  const void *contents;
  uint32_t count;
  uint32_t is_active;
  uint32_t offset;
};

struct element {
  uint32_t type;
  void (*code)(void);
};

struct instance {
  uint32_t memory_pages;
  uint32_t maximum_pages;
  struct element *table;
  uint32_t table_size;
  struct segment *data;
  uint32_t data_count;
  struct segment *elements;
  uint32_t element_count;
  void (*start)(void);
};

_Static_assert(offsetof(struct instance, start) == WASM_INSTANCE_START, "the compiler writes this record");
_Static_assert(sizeof(struct segment) == WASM_INSTANCE_SEGMENT_SIZE, "the compiler writes these records");
_Static_assert(sizeof(struct element) == WASM_INSTANCE_ELEMENT_SIZE, "the compiler reads these records");

#define INSTANCE ((struct instance *)WASM_LAYOUT_STATE)

static inline bool fits(uint32_t start, uint32_t count, uint32_t limit) {
  return count <= limit && start <= limit - count;
}

/* Takes a WASM_TRAP_ value. */
_Noreturn void wasm_trap_at(unsigned reason, const void *pc);

int32_t wasm_memory_grow(uint32_t pages);
void wasm_memory_init(WasmAddress to, uint32_t from, uint32_t size, uint32_t segment);
void wasm_data_drop(uint32_t segment);
void wasm_table_init(uint32_t to, uint32_t from, uint32_t count, uint32_t segment);
void wasm_elem_drop(uint32_t segment);

#endif
