#include <assert.h>
#include <stdio.h>

#include "../coyotos/library.h"

void __assert_fail(const char *condition, const char *file, unsigned line) {
  fprintf(stderr, "%s:%u: assertion failed: %s\n", file, line, condition);
  program_fail("an assertion failed", CALL_SITE);
}
