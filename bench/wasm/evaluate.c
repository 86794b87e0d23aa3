/* Starts the JavaScript engine and evaluates each argument. Prints the nanoseconds of each step, and its value. */
#include <coyotos.h>
#include <stdio.h>
#include <string.h>

#include "../../firmware/wasm-runtime/wasm.h"

WASM_EXPORT(void, _initialize, void);
WASM_EXPORT(int32_t, qjs_init, void);
WASM_EXPORT(uint32_t, wasm_malloc, uint32_t size);
WASM_EXPORT(uint32_t, qjs_eval, WasmAddress code, uint32_t size, WasmAddress name, int32_t flags);
WASM_EXPORT(uint32_t, qjs_get_string, WasmAddress value);

static void report(uint64_t start, WasmAddress value) {
  printf("%llu ", clock_ns() - start);
  if (value)
    for (WasmAddress at = wasm_qjs_get_string(value); WASM_AT(char, at); at++) putchar(WASM_AT(char, at));
  putchar('\n');
}

int main(int argc, char **argv) {
  uint64_t start = clock_ns();
  wasm_instantiate();
  wasm__initialize();
  wasm_qjs_init();
  report(start, 0);
  for (int index = 1; index < argc; index++) {
    uint32_t size = strlen(argv[index]);
    WasmAddress code = wasm_wasm_malloc(size + 1);
    wasm_copy_in(code, argv[index], size + 1);
    start = clock_ns();
    report(start, wasm_qjs_eval(code, size, code + size, 0));
  }
  return 0;
}
