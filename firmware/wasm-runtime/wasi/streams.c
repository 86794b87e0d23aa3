/* The three standard streams, which are all the descriptors that a program has. */
#include <coyotos.h>
#include <string.h>
#include <unistd.h>

#include "wasi.h"

#define DESCRIPTORS 3
#define CHARACTER_DEVICE 2

enum { RIGHT_READ = 1 << 1, RIGHT_WRITE = 1 << 6, RIGHT_FILESTAT_GET = 1 << 21, RIGHT_POLL = 1 << 27 };
/* The layouts of iovec, fdstat and filestat. */
enum { IOVEC_BUFFER = 0, IOVEC_LENGTH = 4, IOVEC_SIZE = 8 };
enum { FDSTAT_TYPE = 0, FDSTAT_RIGHTS = 8, FDSTAT_SIZE = 24 };
enum { FILESTAT_TYPE = 16, FILESTAT_SIZE = 64 };

static int streams[DESCRIPTORS] = {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO};
static uint8_t transfer[PROGRAM_LIMIT_MAX_TRANSFER_BYTES];

int wasi_stream(uint32_t descriptor) { return descriptor < DESCRIPTORS ? streams[descriptor] : -1; }

static uint32_t smaller(uint32_t a, uint32_t b) { return a < b ? a : b; }

/* A position in a list of buffers. */
struct cursor {
  WasmAddress vector;
  uint32_t used;
};

static int32_t measure(WasmAddress vectors, uint32_t count, WasmAddress result, uint32_t *total) {
  REQUIRE_ARRAY(vectors, count, IOVEC_SIZE);
  REQUIRE_MEMORY(result, 4);
  for (*total = 0; count > 0; count--, vectors += IOVEC_SIZE) {
    uint32_t length = WASM_AT(uint32_t, vectors + IOVEC_LENGTH);
    REQUIRE_MEMORY(WASM_AT(WasmAddress, vectors + IOVEC_BUFFER), length);
    REQUIRE(!__builtin_add_overflow(*total, length, total), WASI_EINVAL);
  }
  return WASI_SUCCESS;
}

/* Moves the next `size` bytes of the buffers to or from `transfer`. */
static void advance(struct cursor *cursor, uint32_t size, bool reading) {
  for (uint32_t done = 0; done < size;) {
    uint32_t length = WASM_AT(uint32_t, cursor->vector + IOVEC_LENGTH);
    WasmAddress address = WASM_AT(WasmAddress, cursor->vector + IOVEC_BUFFER) + cursor->used;
    uint32_t part = smaller(size - done, length - cursor->used);
    /* A read may have overwritten the list itself since it was checked. */
    if (!wasm_in_memory(address, part)) return;
    if (reading) wasm_copy_in(address, transfer + done, part);
    else wasm_copy_out(transfer + done, address, part);
    done += part;
    cursor->used += part;
    if (cursor->used == length) *cursor = (struct cursor){cursor->vector + IOVEC_SIZE, 0};
  }
}

WASI_CALL(fd_write, uint32_t descriptor, WasmAddress vectors, uint32_t count, WasmAddress written_out) {
  int stream = wasi_stream(descriptor);
  REQUIRE(stream > STDIN_FILENO, WASI_EBADF);
  uint32_t total;
  int32_t error = measure(vectors, count, written_out, &total);
  REQUIRE(!error, error);
  struct cursor cursor = {vectors, 0};
  for (uint32_t left = total, size; left > 0; left -= size) {
    size = smaller(left, sizeof transfer);
    advance(&cursor, size, false);
    REQUIRE(write(stream, transfer, size) >= 0, WASI_EIO);
  }
  WASM_AT(uint32_t, written_out) = total;
  return WASI_SUCCESS;
}

WASI_CALL(fd_read, uint32_t descriptor, WasmAddress vectors, uint32_t count, WasmAddress read_out) {
  REQUIRE(wasi_stream(descriptor) == STDIN_FILENO, WASI_EBADF);
  uint32_t room;
  int32_t error = measure(vectors, count, read_out, &room);
  REQUIRE(!error, error);
  room = smaller(room, sizeof transfer);
  /* The server stops at a page that has never been written. */
  memset(transfer, 0, room);
  ssize_t size = read(STDIN_FILENO, transfer, room);
  REQUIRE(size >= 0, WASI_EIO);
  advance(&(struct cursor){vectors, 0}, size, true);
  WASM_AT(uint32_t, read_out) = size;
  return WASI_SUCCESS;
}

WASI_CALL(fd_close, uint32_t descriptor) {
  REQUIRE(wasi_stream(descriptor) >= 0, WASI_EBADF);
  streams[descriptor] = -1;
  return WASI_SUCCESS;
}

WASI_CALL(fd_renumber, uint32_t from, uint32_t to) {
  int stream = wasi_stream(from);
  REQUIRE(stream >= 0 && wasi_stream(to) >= 0, WASI_EBADF);
  streams[from] = -1;
  streams[to] = stream;
  return WASI_SUCCESS;
}

/* Clears a record about a descriptor, except for its file type. */
static int32_t describe(uint32_t descriptor, WasmAddress record, uint32_t size, uint32_t type_offset) {
  REQUIRE(wasi_stream(descriptor) >= 0, WASI_EBADF);
  REQUIRE_MEMORY(record, size);
  for (uint32_t at = 0; at < size; at++) WASM_AT(uint8_t, record + at) = at == type_offset ? CHARACTER_DEVICE : 0;
  return WASI_SUCCESS;
}

WASI_CALL(fd_fdstat_get, uint32_t descriptor, WasmAddress record) {
  int32_t error = describe(descriptor, record, FDSTAT_SIZE, FDSTAT_TYPE);
  REQUIRE(!error, error);
  uint32_t direction = wasi_stream(descriptor) == STDIN_FILENO ? RIGHT_READ : RIGHT_WRITE;
  WASM_AT(uint64_t, record + FDSTAT_RIGHTS) = direction | RIGHT_FILESTAT_GET | RIGHT_POLL;
  return WASI_SUCCESS;
}

WASI_CALL(fd_filestat_get, uint32_t descriptor, WasmAddress record) {
  return describe(descriptor, record, FILESTAT_SIZE, FILESTAT_TYPE);
}

WASI_CALL(fd_fdstat_set_flags, uint32_t descriptor, uint32_t flags) {
  REQUIRE(wasi_stream(descriptor) >= 0, WASI_EBADF);
  return flags ? WASI_ENOTSUP : WASI_SUCCESS;
}
