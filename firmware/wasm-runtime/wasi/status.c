/* Converts a file's status and times. */
#include "descriptors.h"
#include "libc/time/units.h"

enum { FILESTAT_DEVICE = 0, FILESTAT_NUMBER = 8, FILESTAT_TYPE = 16, FILESTAT_LINKS = 24, FILESTAT_BYTES = 32 };
enum { FILESTAT_ACCESSED = 40, FILESTAT_MODIFIED = 48, FILESTAT_CHANGED = 56, FILESTAT_SIZE = 64 };
/* Two bits for the time of access, then the same two for the time of modification. */
enum { TIME_GIVEN = 1, TIME_NOW = 2, TIME_BITS = 2 };

uint8_t wasi_type_of(mode_t mode) {
  return S_ISREG(mode)   ? TYPE_FILE
         : S_ISDIR(mode) ? TYPE_DIRECTORY
         : S_ISLNK(mode) ? TYPE_SYMLINK
                         : TYPE_CHARACTER_DEVICE;
}

/* WASI has no times before 1970. */
static uint64_t nanoseconds_of(struct timespec time) {
  return time.tv_sec < 0 ? 0 : time.tv_sec * NS_PER_SECOND + time.tv_nsec;
}

int32_t wasi_give_status(const struct stat *status, WasmAddress record) {
  REQUIRE_MEMORY(record, FILESTAT_SIZE);
  WASM_AT(uint64_t, record + FILESTAT_DEVICE) = status->st_dev;
  WASM_AT(uint64_t, record + FILESTAT_NUMBER) = status->st_ino;
  WASM_AT(uint64_t, record + FILESTAT_TYPE) = wasi_type_of(status->st_mode);
  WASM_AT(uint64_t, record + FILESTAT_LINKS) = status->st_nlink;
  WASM_AT(uint64_t, record + FILESTAT_BYTES) = status->st_size;
  WASM_AT(uint64_t, record + FILESTAT_ACCESSED) = nanoseconds_of(status->st_atim);
  WASM_AT(uint64_t, record + FILESTAT_MODIFIED) = nanoseconds_of(status->st_mtim);
  WASM_AT(uint64_t, record + FILESTAT_CHANGED) = nanoseconds_of(status->st_ctim);
  return WASI_SUCCESS;
}

static int32_t read_time(uint64_t nanoseconds, uint32_t which, struct timespec *time) {
  REQUIRE(which <= TIME_NOW, WASI_EINVAL);
  *time = which == TIME_GIVEN ? (struct timespec){nanoseconds / NS_PER_SECOND, nanoseconds % NS_PER_SECOND}
                              : (struct timespec){0, which ? UTIME_NOW : UTIME_OMIT};
  return WASI_SUCCESS;
}

int32_t wasi_read_times(uint64_t accessed, uint64_t modified, uint32_t which, struct timespec times[2]) {
  return read_time(accessed, which % (1 << TIME_BITS), times) ?: read_time(modified, which >> TIME_BITS, times + 1);
}
