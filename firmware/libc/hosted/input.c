/* Reading standard input. */
#include <string.h>
#include <unistd.h>

#include "stream.h"

/* The first byte is left free, so that ungetc always has room. */
static char input_buffer[1 + BUFSIZ];
static FILE input = {.descriptor = STDIN_FILENO, .next = 1, .used = 1, .buffer = input_buffer};
FILE *const stdin = &input;

static bool has_bytes(FILE *stream) {
  if (stream != stdin) return false;
  if (stream->next < stream->used) return true;
  if (stream->at_end) return false;
  /* A prompt has no newline, and must show before the wait. */
  fflush(stdout);
  ssize_t count = read(STDIN_FILENO, stream->buffer + 1, BUFSIZ);
  stream->at_end = count == 0;
  stream->failed |= count < 0;
  if (count <= 0) return false;
  stream->next = 1;
  stream->used = 1 + count;
  return true;
}

int fgetc(FILE *stream) { return has_bytes(stream) ? (unsigned char)stream->buffer[stream->next++] : EOF; }
int getc(FILE *stream) { return fgetc(stream); }
int getchar(void) { return fgetc(stdin); }

int ungetc(int character, FILE *stream) {
  if (character == EOF || stream != stdin || stream->next == 0) return EOF;
  stream->at_end = false;
  return (unsigned char)(stream->buffer[--stream->next] = character);
}

char *fgets(char *restrict buffer, int size, FILE *restrict stream) {
  int length = 0;
  for (int character = 0; length < size - 1 && character != '\n' && (character = fgetc(stream)) != EOF;)
    buffer[length++] = character;
  if (length == 0 && size != 1) return NULL;
  buffer[length] = 0;
  return buffer;
}

size_t fread(void *restrict items, size_t size, size_t count, FILE *restrict stream) {
  size_t wanted = size * count, done = 0;
  while (done < wanted && has_bytes(stream)) {
    size_t part = stream->used - stream->next;
    if (part > wanted - done) part = wanted - done;
    memcpy((char *)items + done, stream->buffer + stream->next, part);
    stream->next += part;
    done += part;
  }
  return size ? done / size : 0;
}
