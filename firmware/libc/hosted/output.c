/* Writing to streams. Each call ends in at most one write, however many pieces or lines it makes. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "../freestanding/format.h"
#include "stream.h"

static char output_buffer[BUFSIZ], error_buffer[BUFSIZ];
static FILE output = {.descriptor = STDOUT_FILENO, .mode = _IOLBF, .buffer = output_buffer};
static FILE error = {.descriptor = STDERR_FILENO, .mode = _IONBF, .buffer = error_buffer};
FILE *const stdout = &output, *const stderr = &error;

int fflush(FILE *stream) {
  if (!stream) return fflush(stdout) | fflush(stderr);
  if (stream->descriptor == STDIN_FILENO) return 0;
  if (stream->used && write(stream->descriptor, stream->buffer, stream->used) < 0) stream->failed = true;
  stream->used = 0;
  stream->has_line = false;
  return stream->failed ? EOF : 0;
}

static void append(FILE *stream, const char *bytes, size_t size) {
  if (stream->descriptor == STDIN_FILENO) {
    stream->failed = true;
    return;
  }
  /* Searching from the end finds the usual newline at once. */
  bool has_line = false;
  if (stream->mode == _IOLBF)
    for (const char *at = bytes + size; at > bytes && !has_line;) has_line = *--at == '\n';
  while (size) {
    if (stream->used == BUFSIZ) fflush(stream);
    size_t part = size < BUFSIZ - stream->used ? size : BUFSIZ - stream->used;
    memcpy(stream->buffer + stream->used, bytes, part);
    stream->used += part;
    bytes += part;
    size -= part;
  }
  stream->has_line |= has_line;
}

/* Ends a call that would give `result`. */
static int finish(FILE *stream, int result) {
  if (stream->has_line || stream->mode == _IONBF) fflush(stream);
  return stream->failed ? EOF : result;
}

int setvbuf(FILE *restrict stream, char *restrict buffer, int mode, size_t size) {
  (void)buffer, (void)size;
  if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF) return EOF;
  stream->mode = mode;
  return 0;
}

size_t fwrite(const void *restrict items, size_t size, size_t count, FILE *restrict stream) {
  append(stream, items, size * count);
  return finish(stream, 0) == 0 && size ? count : 0;
}

int fputc(int character, FILE *stream) {
  append(stream, &(char){character}, 1);
  return finish(stream, (unsigned char)character);
}

int putc(int character, FILE *stream) { return fputc(character, stream); }
int putchar(int character) { return fputc(character, stdout); }

int fputs(const char *restrict text, FILE *restrict stream) {
  append(stream, text, strlen(text));
  return finish(stream, 0);
}

int puts(const char *text) {
  append(stdout, text, strlen(text));
  return putchar('\n');
}

struct stream_sink {
  struct sink sink;
  FILE *stream;
};

static void write_stream(struct sink *sink, const char *bytes, size_t size) {
  append(((struct stream_sink *)sink)->stream, bytes, size);
}

int vfprintf(FILE *restrict stream, const char *restrict format, va_list arguments) {
  struct stream_sink target = {{write_stream, 0}, stream};
  return finish(stream, __format(&target.sink, format, arguments));
}

int vprintf(const char *restrict format, va_list arguments) { return vfprintf(stdout, format, arguments); }

int fprintf(FILE *restrict stream, const char *restrict format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int total = vfprintf(stream, format, arguments);
  va_end(arguments);
  return total;
}

int printf(const char *restrict format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int total = vfprintf(stdout, format, arguments);
  va_end(arguments);
  return total;
}

void perror(const char *prefix) {
  bool has_prefix = prefix && *prefix;
  fprintf(stderr, "%s%s%s\n", has_prefix ? prefix : "", has_prefix ? ": " : "", strerror(errno));
}

int feof(FILE *stream) { return stream->at_end; }
int ferror(FILE *stream) { return stream->failed; }
void clearerr(FILE *stream) { stream->at_end = stream->failed = false; }
