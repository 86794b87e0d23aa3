/* WASI preview 1. A call gives an error number, and leaves its results in linear memory. */
#ifndef WASI_H
#define WASI_H

#include "../wasm.h"

#define WASI_CALL(name, ...) WASM_IMPORT(int32_t, wasi_snapshot_preview1, name, __VA_ARGS__)

enum {
  WASI_SUCCESS = 0,
  WASI_EBADF = 8,
  WASI_EFAULT = 21,
  WASI_EINVAL = 28,
  WASI_EIO = 29,
  WASI_ENOSYS = 52,
  WASI_ENOTDIR = 54,
  WASI_ENOTSOCK = 57,
  WASI_ENOTSUP = 58,
  WASI_ESPIPE = 70,
};

#define REQUIRE(condition, error)     \
  do {                                \
    if (!(condition)) return (error); \
  } while (0)

#define REQUIRE_MEMORY(address, size) REQUIRE(wasm_in_memory(address, size), WASI_EFAULT)
#define REQUIRE_ARRAY(address, count, size) \
  REQUIRE((count) <= UINT32_MAX / (size) && wasm_in_memory(address, (count) * (size)), WASI_EFAULT)

/* What args_get gives, ended by NULL. The host sets it; until then there are none. */
extern char **wasi_arguments;

/* The board's stream behind a descriptor, or -1 if it is not open. */
int wasi_stream(uint32_t descriptor);

#endif
