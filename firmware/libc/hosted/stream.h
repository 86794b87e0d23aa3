/* The three standard streams. */
#ifndef LIBC_HOSTED_STREAM_H
#define LIBC_HOSTED_STREAM_H

#include <stdbool.h>
#include <stdio.h>

struct file {
  int descriptor;
  int mode;
  bool at_end, failed;
  /* A newline has been buffered since the last flush. */
  bool has_line;
  /* Bytes `next` to `used` of the buffer are unread or unwritten. */
  size_t next, used;
  char *buffer;
};

#endif
