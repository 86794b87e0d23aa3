/* The host of a WASI command. */
#include "../wasi/wasi.h"

WASM_EXPORT(void, _start, void);

int main(int, char **argv) {
  wasi_arguments = argv;
  wasm_catch_faults();
  wasm_instantiate();
  wasm__start();
  return 0;
}
