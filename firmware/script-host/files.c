/* The C library's calls on files, for node:fs. They are one native, so a program without files has little to set up. */
#include <coyotos/defs/files.h>
#include <coyotos/defs/script.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "natives.h"
#include "libc/time/units.h"

/* With room for one byte too many, which the file server refuses. */
#define PATH_ROOM (FILE_LIMIT_MAX_PATH_BYTES + 2)
#define TRANSFER_PART FILE_LIMIT_MAX_TRANSFER_BYTES

static bool is_descriptor(Value file) { return TAG_OF(file) == TAG_INT; }
static int link_flags(Value follows) { return to_word(follows) ? 0 : AT_SYMLINK_NOFOLLOW; }

/* One of two paths that a call can have at once. */
static const char *path_of(Value value, unsigned index) {
  static char paths[2][PATH_ROOM];
  bool is_text = TAG_OF(value) != TAG_OBJECT;
  Span bytes = is_text ? text_bytes(value) : array_bytes(value);
  size_t size = bytes.size < PATH_ROOM ? bytes.size : PATH_ROOM - 1;
  wasm_copy_out(paths[index], bytes.address, size);
  paths[index][size] = 0;
  if (is_text && bytes.address) text_free(bytes);
  else if (is_text) release(wasm_JS_GetException(context));
  return paths[index];
}

#define PATH(index) path_of(arguments[index], index)

static double number_of(Value value) {
  if (wasm_JS_ToFloat64(context, scratch, value) < 0) release(wasm_JS_GetException(context));
  return WASM_AT(double, scratch);
}

static int give_numbers(Value array, const double *numbers, size_t size) {
  Span span = array_bytes(array);
  for (size_t at = 0; at < size && at < span.size; at += sizeof *numbers)
    WASM_AT(double, span.address + at) = *numbers++;
  return 0;
}

static int transfer(const Value *arguments, bool reading) {
  int descriptor = WORD(0);
  off_t position = number_of(arguments[2]);
  Span bytes = array_bytes(arguments[1]);
  uint32_t done = 0;
  for (int size = 0, count = 0; count == size && done < bytes.size; done += count) {
    size = bytes.size - done < TRANSFER_PART ? bytes.size - done : TRANSFER_PART;
    if (reading) {
      count = position < 0 ? read(descriptor, incoming, size) : pread(descriptor, incoming, size, position + done);
      if (count > 0) wasm_copy_in(bytes.address + done, incoming, count);
    } else {
      wasm_copy_out(outgoing, bytes.address + done, size);
      count = position < 0 ? write(descriptor, outgoing, size) : pwrite(descriptor, outgoing, size, position + done);
    }
    if (count < 0) return done ? (int)done : -1;
  }
  return done;
}

static int get_status(const Value *arguments) {
  struct stat file;
  if (is_descriptor(arguments[0]) ? fstat(WORD(0), &file) : fstatat(AT_FDCWD, PATH(0), &file, link_flags(arguments[1])))
    return -1;
#define TIME(time) time.tv_sec, time.tv_nsec
  const double numbers[] = {file.st_dev,        file.st_mode,          file.st_nlink,      file.st_uid,
                            file.st_gid,        file.st_rdev,          file.st_blksize,    file.st_ino,
                            file.st_size,       file.st_blocks,        TIME(file.st_atim), TIME(file.st_mtim),
                            TIME(file.st_ctim), TIME(file.st_birthtim)};
  return give_numbers(arguments[2], numbers, sizeof numbers);
}

static int get_room(const Value *arguments) {
  struct statvfs room;
  if (statvfs(PATH(0), &room) < 0) return -1;
  const double numbers[] = {room.f_bsize, room.f_blocks, room.f_bfree};
  return give_numbers(arguments[1], numbers, sizeof numbers);
}

/* To the microsecond, as Node does. */
static struct timespec time_of(Value value) {
  double seconds = number_of(value);
  time_t whole = (time_t)seconds - ((time_t)seconds > seconds);
  long nanoseconds = (seconds - whole) * NS_PER_SECOND;
  return (struct timespec){whole, nanoseconds - nanoseconds % 1000};
}

static int set_times(const Value *arguments) {
  const struct timespec times[] = {time_of(arguments[2]), time_of(arguments[3])};
  if (is_descriptor(arguments[0])) return futimens(WORD(0), times);
  return utimensat(AT_FDCWD, PATH(0), times, link_flags(arguments[1]));
}

static int set_owner(const Value *arguments) {
  if (is_descriptor(arguments[0])) return fchown(WORD(0), WORD(2), WORD(3));
  return fchownat(AT_FDCWD, PATH(0), WORD(2), WORD(3), link_flags(arguments[1]));
}

static int count_of(unsigned operation, const Value *arguments) {
  switch (operation) {
    case FILE_OPERATION_OPEN: return open(PATH(0), WORD(1), WORD(2));
    case FILE_OPERATION_CLOSE: return close(WORD(0));
    case FILE_OPERATION_READ: return transfer(arguments, true);
    case FILE_OPERATION_WRITE: return transfer(arguments, false);
    case FILE_OPERATION_TRUNCATE: return ftruncate(WORD(0), number_of(arguments[1]));
    case FILE_OPERATION_SYNC: return fsync(WORD(0));
    case FILE_OPERATION_STATUS: return get_status(arguments);
    case FILE_OPERATION_ROOM: return get_room(arguments);
    case FILE_OPERATION_SET_MODE:
      return is_descriptor(arguments[0]) ? fchmod(WORD(0), WORD(1)) : chmod(PATH(0), WORD(1));
    case FILE_OPERATION_SET_OWNER: return set_owner(arguments);
    case FILE_OPERATION_SET_TIMES: return set_times(arguments);
    case FILE_OPERATION_ACCESS: return access(PATH(0), WORD(1));
    case FILE_OPERATION_MAKE_DIRECTORY: return mkdir(PATH(0), WORD(1));
    case FILE_OPERATION_REMOVE: return unlinkat(AT_FDCWD, PATH(0), WORD(1) ? AT_REMOVEDIR : 0);
    case FILE_OPERATION_RENAME: return rename(PATH(0), PATH(1));
    case FILE_OPERATION_LINK: return link(PATH(0), PATH(1));
    case FILE_OPERATION_SYMLINK: return symlink(PATH(0), PATH(1));
    case FILE_OPERATION_SET_WORKING_FOLDER: return chdir(PATH(0));
    case FILE_OPERATION_SET_MASK: return umask(WORD(0));
    default: errno = ENOSYS; return -1;
  }
}

static int is_not_dots(const struct dirent *entry) {
  return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static Value list(const char *path) {
  struct dirent **entries;
  int count = scandir(path, &entries, is_not_dots, alphasort);
  if (count < 0) return INT(-errno);
  size_t size = 0;
  for (int index = 0; index < count; index++) size += 1 + strlen(entries[index]->d_name) + 1;
  char *bytes = malloc(size + 1), *next = bytes;
  for (int index = 0; index < count; free(entries[index++])) {
    if (!bytes) continue;
    *next++ = entries[index]->d_type;
    next += strlen(strcpy(next, entries[index]->d_name)) + 1;
  }
  free(entries);
  Value result = bytes ? new_bytes(bytes, size) : INT(-ENOMEM);
  free(bytes);
  return result;
}

static Value bytes_of(const char *text) { return text ? new_bytes(text, strlen(text)) : INT(-errno); }

static Value read_link(const char *path) {
  ssize_t size = readlink(path, (char *)incoming, PATH_ROOM);
  return size < 0 ? INT(-errno) : new_bytes(incoming, size);
}

static Value carry_out(unsigned operation, const Value *arguments) {
  switch (operation) {
    case FILE_OPERATION_READ_LINK: return read_link(PATH(0));
    case FILE_OPERATION_RESOLVE: return bytes_of(realpath(PATH(0), (char *)incoming));
    case FILE_OPERATION_LIST: return list(PATH(0));
    case FILE_OPERATION_GET_WORKING_FOLDER: return bytes_of(getcwd((char *)incoming, PATH_ROOM));
    case FILE_OPERATION_GET_VARIABLE: {
      const char *variable = environ[WORD(0)];
      return variable ? new_string(variable, strlen(variable)) : UNDEFINED;
    }
    default: {
      int count = count_of(operation, arguments);
      return INT(count < 0 ? -errno : count);
    }
  }
}

NATIVE(call_files) { return carry_out(WORD(0), arguments + 1); }

const Native file_natives[] = {{"callFiles", native_call_files}, {0}};
