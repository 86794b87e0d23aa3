/* Reading a file's status. */
#include <sys/statvfs.h>

#include "descriptors.h"
#include "../time/units.h"

#define BLOCK_BYTES 512
/* Programs take the preferred size of a transfer for their buffers' size. */
#define PREFERRED_BYTES 4096

static struct timespec timespec_of(int64_t nanoseconds) {
  struct timespec time = {nanoseconds / NS_PER_SECOND, 0};
  time.tv_nsec = nanoseconds - time.tv_sec * NS_PER_SECOND;
  return time.tv_nsec < 0 ? (struct timespec){time.tv_sec - 1, time.tv_nsec + NS_PER_SECOND} : time;
}

static int convert(const struct file_status *file, struct stat *status) {
  *status = (struct stat){
      .st_dev = file->volume,
      .st_ino = file->number,
      .st_mode = file->mode,
      .st_nlink = file->links,
      .st_uid = FILE_OWNER,
      .st_gid = FILE_OWNER,
      .st_size = file->size,
      .st_blksize = PREFERRED_BYTES,
      .st_blocks = (file->size + BLOCK_BYTES - 1) / BLOCK_BYTES,
      .st_atim = timespec_of(file->accessed),
      .st_mtim = timespec_of(file->modified),
      .st_ctim = timespec_of(file->changed),
      .st_birthtim = timespec_of(file->born),
  };
  return 0;
}

static int status_at(int directory, const char *path, int flags, struct file_status *file) {
  return PATH_CALL(directory, path, METHOD(DIRECTORY_GET_STATUS, flags & AT_SYMLINK_NOFOLLOW ? PATH_FLAG_NO_FOLLOW : 0),
                   STRING_INTO(file, sizeof *file));
}

static int status_of(cap_t cap, struct file_status *file) {
  return FILE_CALL(cap, METHOD(DIRECTORY_GET_STATUS, PATH_FLAG_SELF), STRING_INTO(file, sizeof *file));
}

int fstat(int descriptor, struct stat *status) {
  const struct description *description = description_of(descriptor);
  if (!description) return -1;
  if (!description->cap) return device_status(description->number, status), 0;
  struct file_status file;
  return status_of(description->cap, &file) ?: convert(&file, status);
}

int fstatat(int directory, const char *restrict path, struct stat *restrict status, int flags) {
  if (flags & ~AT_SYMLINK_NOFOLLOW) return fail_with(EINVAL);
  int device = directory == AT_FDCWD ? device_named(path) : -1;
  if (device >= 0) return device_status(device, status), 0;
  struct file_status file;
  return status_at(directory, path, flags, &file) ?: convert(&file, status);
}

int stat(const char *restrict path, struct stat *restrict status) { return fstatat(AT_FDCWD, path, status, 0); }

int lstat(const char *restrict path, struct stat *restrict status) {
  return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

int faccessat(int directory, const char *path, int wanted, int flags) {
  if (wanted & ~(R_OK | W_OK | X_OK) || flags & ~(AT_EACCESS | AT_SYMLINK_NOFOLLOW)) return fail_with(EINVAL);
  if (directory == AT_FDCWD && device_named(path) >= 0) return wanted & X_OK ? fail_with(EACCES) : 0;
  struct file_status file;
  TRY(status_at(directory, path, flags, &file));
  if (wanted & W_OK && file.read_only) return fail_with(EROFS);
  return wanted * S_IXUSR & ~file.mode ? fail_with(EACCES) : 0;
}

int access(const char *path, int wanted) { return faccessat(AT_FDCWD, path, wanted, 0); }

int fstatvfs(int descriptor, struct statvfs *status) {
  const struct description *description = description_of(descriptor);
  if (!description) return -1;
  if (!description->cap) return fail_with(ENOSYS);
  struct file_status file;
  coy_message room = {METHOD(FILE_GET_ROOM)};
  TRY(status_of(description->cap, &file) ?: file_call(description->cap, &room));
  *status = (struct statvfs){
      .f_bsize = PAGE_BYTES,
      .f_frsize = PAGE_BYTES,
      .f_blocks = room.words[1] + room.words[2],
      .f_bfree = room.words[2],
      .f_bavail = room.words[2],
      .f_fsid = file.volume,
      .f_flag = ST_NOSUID | (file.read_only ? ST_RDONLY : 0),
      .f_namemax = FILE_LIMIT_MAX_NAME_BYTES,
  };
  return 0;
}

int statvfs(const char *restrict path, struct statvfs *restrict status) {
  int descriptor = TRY(open(path, O_RDONLY)), result = fstatvfs(descriptor, status);
  close(descriptor);
  return result;
}
