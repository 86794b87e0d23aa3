/* Changing a file's mode, owner and times. */
#include <utime.h>

#include "descriptors.h"
#include "../time/units.h"

static int change_open_file(int descriptor, coy_message *message) {
  const struct description *description = description_of(descriptor);
  if (!description) return -1;
  message->words[2] = PATH_FLAG_SELF;
  return description->cap ? file_call(description->cap, message) : fail_with(EPERM);
}

static int change_at(int directory, const char *path, int flags, coy_message *message) {
  if (flags & ~AT_SYMLINK_NOFOLLOW) return fail_with(EINVAL);
  message->words[2] = flags ? PATH_FLAG_NO_FOLLOW : 0;
  return path_call(directory, path, message);
}

int fchmod(int descriptor, mode_t mode) {
  return change_open_file(descriptor, &(coy_message){METHOD(DIRECTORY_SET_MODE, 0, mode)});
}

int fchmodat(int directory, const char *path, mode_t mode, int flags) {
  return change_at(directory, path, flags, &(coy_message){METHOD(DIRECTORY_SET_MODE, 0, mode)});
}

int chmod(const char *path, mode_t mode) { return fchmodat(AT_FDCWD, path, mode, 0); }

static bool keeps_owner(uid_t id) { return id == FILE_OWNER || id == (uid_t)-1; }
static int check_owner(uid_t user, gid_t group) {
  return keeps_owner(user) && keeps_owner(group) ? 0 : fail_with(EPERM);
}

int fchown(int descriptor, uid_t user, gid_t group) {
  return description_of(descriptor) ? check_owner(user, group) : -1;
}

int fchownat(int directory, const char *path, uid_t user, gid_t group, int flags) {
  return faccessat(directory, path, F_OK, flags) ?: check_owner(user, group);
}

int chown(const char *path, uid_t user, gid_t group) { return fchownat(AT_FDCWD, path, user, group, 0); }
int lchown(const char *path, uid_t user, gid_t group) {
  return fchownat(AT_FDCWD, path, user, group, AT_SYMLINK_NOFOLLOW);
}

/* Gives the TimeFlag for one time. One beyond the years 1677 to 2262 becomes the nearest within them, as on Linux. */
static int encode_time(const struct timespec *time, int given, int now, uint32_t words[2]) {
  if (!time || time->tv_nsec == UTIME_NOW) return now;
  if (time->tv_nsec == UTIME_OMIT) return 0;
  if (time->tv_nsec < 0 || time->tv_nsec >= NS_PER_SECOND) return fail_with(EINVAL);
  const int64_t limit = INT64_MAX / NS_PER_SECOND - 1;
  int64_t nanoseconds = MAX(-limit, MIN(time->tv_sec, limit)) * NS_PER_SECOND + time->tv_nsec;
  words[0] = nanoseconds >> 32;
  words[1] = nanoseconds;
  return given;
}

static int encode_times(const struct timespec times[2], coy_message *message) {
  *message = (coy_message){METHOD(DIRECTORY_SET_TIMES)};
  uint32_t *words = message->words + 3;
  words[0] = TRY(encode_time(times, TIME_FLAG_ACCESSED, TIME_FLAG_ACCESSED_NOW, words + 1));
  words[0] |= TRY(encode_time(times ? times + 1 : NULL, TIME_FLAG_MODIFIED, TIME_FLAG_MODIFIED_NOW, words + 3));
  return 0;
}

int futimens(int descriptor, const struct timespec times[2]) {
  coy_message message;
  return encode_times(times, &message) ?: change_open_file(descriptor, &message);
}

int utimensat(int directory, const char *path, const struct timespec times[2], int flags) {
  coy_message message;
  return encode_times(times, &message) ?: change_at(directory, path, flags, &message);
}

int utime(const char *path, const struct utimbuf *times) {
  return utimensat(AT_FDCWD, path, times ? (struct timespec[]){{times->actime, 0}, {times->modtime, 0}} : NULL, 0);
}
