# The sources that a host program adds to its own.
WASM_RUNTIME := $(wildcard wasm-runtime/*.c)
WASI := $(wildcard wasm-runtime/wasi/*.c)
