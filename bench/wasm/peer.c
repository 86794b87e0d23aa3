/*
 * What evaluate.c needs around the engine as wasm2c 1.0.32 translates it. Like ours, this build has no bounds checks
 * and no count of the call depth, and its memory grows down from the same address.
 */
#define WABT_BIG_ENDIAN 1
#define WASM_RT_MEMCHECK_SIGNAL_HANDLER 1
#define WASM_RT_SKIP_SIGNAL_RECOVERY 1

#include "evaluate.c"

/* Written by wasm2c. */
#include <engine.c>

static Z_engine_instance_t instance;

bool wasm_rt_is_initialized(void) { return true; }
void wasm_rt_trap(wasm_rt_trap_t) { program_fail("a trap", __builtin_return_address(0)); }

/* No two of the engine's types are alike. */
uint32_t wasm_rt_register_func_type(uint32_t, uint32_t, ...) {
  static uint32_t count;
  return ++count;
}

uint32_t wasm_rt_grow_memory(wasm_rt_memory_t *memory, uint32_t pages) {
  uint32_t size = pages * WASM_LAYOUT_PAGE_SIZE;
  if (size && memory_provide(memory->data - size, size) < 0) return -1;
  memory->data -= size;
  memory->size += size;
  memory->pages += pages;
  return memory->pages - pages;
}

void wasm_rt_allocate_memory(wasm_rt_memory_t *memory, uint32_t pages, uint32_t max_pages) {
  *memory = (wasm_rt_memory_t){.data = (uint8_t *)WASM_LAYOUT_MEMORY_TOP, .max_pages = max_pages};
  wasm_rt_grow_memory(memory, pages);
}

void wasm_rt_allocate_funcref_table(wasm_rt_funcref_table_t *table, uint32_t size, uint32_t max_size) {
  *table = (wasm_rt_funcref_table_t){calloc(size, sizeof *table->data), max_size, size};
}

/* The bindings of evaluate.c, for functions that take the instance first. */
static void initialize(void) { Z_engineZ__initialize(&instance); }
static int32_t init(void) { return Z_engineZ_qjs_init(&instance); }
static uint32_t allocate(uint32_t size) { return Z_engineZ_wasm_malloc(&instance, size); }
static uint32_t get_string(WasmAddress value) { return Z_engineZ_qjs_get_string(&instance, value); }
static uint32_t eval(WasmAddress code, uint32_t size, WasmAddress name, int32_t flags) {
  return Z_engineZ_qjs_eval(&instance, code, size, name, flags);
}

void wasm_instantiate(void) {
  wasm__initialize = initialize;
  wasm_qjs_init = init;
  wasm_wasm_malloc = allocate;
  wasm_qjs_get_string = get_string;
  wasm_qjs_eval = eval;
  Z_engine_init_module();
  Z_engine_instantiate(&instance, NULL, NULL);
}

void wasm_copy_in(WasmAddress destination, const void *source, uint32_t size) {
  for (uint32_t at = 0; at < size; at++) WASM_AT(char, destination + at) = ((const char *)source)[at];
}

#define UNUSED_IMPORT(result, module, name, ...)                 \
  result module##_##name(void) __asm__("Z_" #module "Z_" #name); \
  result module##_##name(void) { return (result)0; }
#include "imports.h"
