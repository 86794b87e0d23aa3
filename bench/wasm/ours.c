/* What evaluate.c needs around the engine as our compiler translates it. */
#include "evaluate.c"

#define UNUSED_IMPORT(result, module, name, ...) \
  WASM_IMPORT(result, module, name, __VA_ARGS__) { return (result)0; }
#include "imports.h"
