/* Does the forbidden thing that its argument names. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define STEP __attribute__((noinline)) int

static volatile int zero;

STEP read_kernel(void) { return *(volatile int *)0xc0000000; }

STEP write_code(void) { return *(volatile short *)read_kernel = 0; }

STEP run_stack(void) {
  volatile unsigned short rts[] = {0x4e75};
  return ((int (*)(void))rts)() + 1;
}

STEP privileged(void) {
  __asm__ volatile("move.w #0x2700, %sr");
  return 0;
}

STEP divide(void) { return 7 / zero; }

STEP spin(void) {
  for (;;) zero = 0;
}

STEP allocate(void) {
  int count = 0;
  for (volatile char *block; (block = malloc(1 << 16)); count++)
    for (int at = 0; at < 1 << 16; at += 4096) block[at] = 1;
  printf("refused after %d KiB\n", count * 64);
  return 3;
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    int (*step)(void);
  } steps[] = {{"read_kernel", read_kernel}, {"write_code", write_code}, {"run_stack", run_stack}, {"privileged", privileged},
               {"divide", divide},           {"spin", spin},             {"allocate", allocate}};
  for (unsigned index = 0; argc > 1 && index < sizeof steps / sizeof *steps; index++)
    if (strcmp(argv[1], steps[index].name) == 0) return steps[index].step();
  return 1;
}
