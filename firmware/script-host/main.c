/* A TypeScript program's process: starts the engine within the process's limits and hands over to the prelude. */
#include <coyotos.h>
#include <coyotos/defs/script.h>

#include "natives.h"

/* The engine's stack is the first MiB of its memory. The rest is for what runs after the check has failed. */
#define ENGINE_STACK_BYTES (960 * 1024)
/* What the stacks, the tables of the address space and the report of a failure may need beside the heap. */
#define RESERVED_BYTES (1536 * 1024)
#define MIN_HEAP_BYTES (1024 * 1024)

/* The engine can only say that memory has run out if some is left, so its limit lies below the bank's. */
static uint32_t heap_limit(void) {
  struct bank_counts available;
  if (bank_get_available(OWN_BANK, &available) < 0) return 0;
  if (available.pages >= WASM_LAYOUT_MEMORY_LIMIT / LAYOUT_PAGE_BYTES) return 0;
  uint32_t bytes = (uint32_t)available.pages * LAYOUT_PAGE_BYTES;
  return bytes > RESERVED_BYTES + MIN_HEAP_BYTES ? bytes - RESERVED_BYTES : MIN_HEAP_BYTES;
}

WASM_IMPORT(void, env, host_promise_rejection, WasmAddress promise_box, WasmAddress reason_box, int32_t handled) {
  Value promise = unbox(promise_box);
  release(unbox(reason_box));
  /* The rejection may be that of an async function which has just run out of stack. */
  wasm_qjs_set_max_stack_size(0);
  if (natives_call_back("rejected", promise, VALUE(TAG_BOOL, handled != 0)) == EXCEPTION) {
    release(wasm_JS_GetException(context));
  }
  wasm_qjs_set_max_stack_size(ENGINE_STACK_BYTES);
  release(promise);
}

/* The board keeps UTC. */
WASM_IMPORT(int32_t, env, host_get_timezone_offset, int32_t time_high, uint32_t time_low) {
  (void)time_high, (void)time_low;
  return 0;
}

/* The engine calls these three only if asked to. The kernel preempts, and the bundler has resolved every import. */
WASM_IMPORT(int32_t, env, host_interrupt, void) { return 0; }

WASM_IMPORT(uint32_t, env, host_module_normalize, WasmAddress importer, WasmAddress name) {
  (void)importer, (void)name;
  return 0;
}

WASM_IMPORT(uint32_t, env, host_module_load, WasmAddress name, WasmAddress size_out) {
  (void)name, (void)size_out;
  return 0;
}

int main(int argc, char **argv) {
  (void)argc;
  program_arguments = argv;
  engine_start();
  wasm_qjs_set_max_stack_size(ENGINE_STACK_BYTES);
  wasm_qjs_set_memory_limit(heap_limit());
  wasm_qjs_set_promise_rejection_handler(true);
  natives_install();

  /* The prelude ends the process itself, so it comes back only with an error that JavaScript cannot catch. */
  evaluate_part(SCRIPT_SEGMENT_RUNTIME, 0);
  wasm_qjs_set_memory_limit(0);
  natives_call_back("crash", wasm_JS_GetException(context), UNDEFINED);
  program_fail("the JavaScript engine ran out of memory", main);
}
