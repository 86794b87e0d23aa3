/* The three standard streams. */
#pragma once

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
