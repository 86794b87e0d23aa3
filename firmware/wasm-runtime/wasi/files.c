/* The board has no files and no sockets, so these calls fail as they do on a terminal. */
#include "wasi.h"

#define REFUSE(error, name, ...) \
  WASI_CALL(name, uint32_t descriptor, ##__VA_ARGS__) { return refuse(descriptor, error); }

typedef uint32_t I32;
typedef uint64_t I64;

static int32_t refuse(uint32_t descriptor, int32_t error) { return wasi_stream(descriptor) < 0 ? WASI_EBADF : error; }

/* EBADF is how a C library learns that it has seen all preopened directories. */
REFUSE(WASI_EBADF, fd_prestat_get, I32)
REFUSE(WASI_EBADF, fd_prestat_dir_name, I32, I32)

REFUSE(WASI_ESPIPE, fd_advise, I64, I64, I32)
REFUSE(WASI_ESPIPE, fd_allocate, I64, I64)
REFUSE(WASI_ESPIPE, fd_pread, I32, I32, I64, I32)
REFUSE(WASI_ESPIPE, fd_pwrite, I32, I32, I64, I32)
REFUSE(WASI_ESPIPE, fd_seek, I64, I32, I32)
REFUSE(WASI_ESPIPE, fd_tell, I32)

REFUSE(WASI_EINVAL, fd_datasync)
REFUSE(WASI_EINVAL, fd_sync)
REFUSE(WASI_EINVAL, fd_filestat_set_size, I64)

REFUSE(WASI_ENOTSUP, fd_fdstat_set_rights, I64, I64)
REFUSE(WASI_ENOTSUP, fd_filestat_set_times, I64, I64, I32)

REFUSE(WASI_ENOTDIR, fd_readdir, I32, I32, I64, I32)
REFUSE(WASI_ENOTDIR, path_create_directory, I32, I32)
REFUSE(WASI_ENOTDIR, path_filestat_get, I32, I32, I32, I32)
REFUSE(WASI_ENOTDIR, path_filestat_set_times, I32, I32, I32, I64, I64, I32)
REFUSE(WASI_ENOTDIR, path_link, I32, I32, I32, I32, I32, I32)
REFUSE(WASI_ENOTDIR, path_open, I32, I32, I32, I32, I64, I64, I32, I32)
REFUSE(WASI_ENOTDIR, path_readlink, I32, I32, I32, I32, I32)
REFUSE(WASI_ENOTDIR, path_remove_directory, I32, I32)
REFUSE(WASI_ENOTDIR, path_rename, I32, I32, I32, I32, I32)
REFUSE(WASI_ENOTDIR, path_unlink_file, I32, I32)
WASI_CALL(path_symlink, I32, I32, uint32_t descriptor, I32, I32) { return refuse(descriptor, WASI_ENOTDIR); }

REFUSE(WASI_ENOTSOCK, sock_accept, I32, I32)
REFUSE(WASI_ENOTSOCK, sock_recv, I32, I32, I32, I32, I32)
REFUSE(WASI_ENOTSOCK, sock_send, I32, I32, I32, I32)
REFUSE(WASI_ENOTSOCK, sock_shutdown, I32)
