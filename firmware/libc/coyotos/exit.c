/* The ways in which a program ends. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "library.h"

#define MAX_EXIT_HANDLERS 32

/* A program that uses no stream does not link them. */
#pragma weak fflush

extern void (*const __fini_array_start[])(void), (*const __fini_array_end[])(void);

static void (*handlers[MAX_EXIT_HANDLERS])(void);
static unsigned handler_count;

int atexit(void (*handler)(void)) {
  if (handler_count == MAX_EXIT_HANDLERS) return -1;
  handlers[handler_count++] = handler;
  return 0;
}

static void flush_streams(void) {
  int (*volatile flush)(FILE *) = fflush;
  if (flush) flush(NULL);
}

/* The traps are reached only by a program that has overwritten its runtime capability. */
void _Exit(int status) {
  CALL(CR(RUNTIME), METHOD(RUNTIME_EXIT, status));
  __builtin_trap();
}

void program_fail(const char *reason, const void *pc) {
  flush_streams();
  size_t length = strnlen(reason, PROGRAM_LIMIT_MAX_REASON_BYTES);
  CALL(CR(RUNTIME), METHOD(RUNTIME_FAIL, (uintptr_t)pc), STRING(reason, length));
  __builtin_trap();
}

void exit(int status) {
  while (handler_count) handlers[--handler_count]();
  for (void (*const *destructor)(void) = __fini_array_end; destructor > __fini_array_start;) (*--destructor)();
  flush_streams();
  _Exit(status);
}

void abort(void) { program_fail("abort was called", CALL_SITE); }

char *getenv(const char *name) {
  (void)name;
  return NULL;
}
