/* From the first instruction to main. The stack pointer is all that a program starts with. */
#include <stdlib.h>
#include <string.h>

#include "library.h"

int main(int argc, char **argv);

extern void (*const __init_array_start[])(void), (*const __init_array_end[])(void);

_Noreturn void _start(void) {
  struct start_block *block = (struct start_block *)LAYOUT_START_BLOCK;
  int argc = 0;
  for (uint32_t at = 0; at < block->argument_bytes; at++) argc += block->arguments[at] == 0;
  char *argv[argc + 1], *next = block->arguments;
  for (int index = 0; index < argc; index++, next += strlen(next) + 1) argv[index] = next;
  argv[argc] = NULL;

  for (void (*const *constructor)(void) = __init_array_start; constructor < __init_array_end; constructor++)
    (*constructor)();
  exit(main(argc, argv));
}
