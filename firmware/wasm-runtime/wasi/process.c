/* Arguments, the environment (which is empty), random numbers and the end of the program. */
#include <coyotos.h>
#include <stdlib.h>
#include <string.h>

#include "wasi.h"

char **wasi_arguments = (char *[]){NULL};

static uint32_t count_arguments(uint32_t *bytes) {
  uint32_t count = 0;
  for (*bytes = 0; wasi_arguments[count]; count++) *bytes += strlen(wasi_arguments[count]) + 1;
  return count;
}

static int32_t give_sizes(WasmAddress count_out, uint32_t count, WasmAddress bytes_out, uint32_t bytes) {
  REQUIRE_MEMORY(count_out, 4);
  REQUIRE_MEMORY(bytes_out, 4);
  WASM_AT(uint32_t, count_out) = count;
  WASM_AT(uint32_t, bytes_out) = bytes;
  return WASI_SUCCESS;
}

WASI_CALL(args_sizes_get, WasmAddress count_out, WasmAddress bytes_out) {
  uint32_t bytes, count = count_arguments(&bytes);
  return give_sizes(count_out, count, bytes_out, bytes);
}

WASI_CALL(args_get, WasmAddress pointers, WasmAddress text) {
  uint32_t bytes, count = count_arguments(&bytes);
  REQUIRE_ARRAY(pointers, count, 4);
  REQUIRE_MEMORY(text, bytes);
  for (uint32_t index = 0; index < count; index++) {
    uint32_t size = strlen(wasi_arguments[index]) + 1;
    WASM_AT(WasmAddress, pointers + 4 * index) = text;
    wasm_copy_in(text, wasi_arguments[index], size);
    text += size;
  }
  return WASI_SUCCESS;
}

WASI_CALL(environ_sizes_get, WasmAddress count_out, WasmAddress bytes_out) {
  return give_sizes(count_out, 0, bytes_out, 0);
}

WASI_CALL(environ_get, WasmAddress, WasmAddress) { return WASI_SUCCESS; }

WASI_CALL(random_get, WasmAddress buffer, uint32_t size) {
  REQUIRE_MEMORY(buffer, size);
  wasm_fill_random(buffer, size);
  return WASI_SUCCESS;
}

WASI_CALL(sched_yield, void) {
  coy_yield();
  return WASI_SUCCESS;
}

WASI_CALL(proc_raise, uint32_t) { return WASI_ENOSYS; }

WASM_IMPORT(void, wasi_snapshot_preview1, proc_exit, int32_t status) { exit(status); }
