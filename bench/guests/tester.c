/* The programs of the sharing benchmark. The first argument chooses one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK_BYTES 65536
#define PAGE_BYTES 8192

static void spin(void) {
  for (;;) __asm__ volatile("");
}

static void flood(void) {
  static char line[4000];
  memset(line, 'x', sizeof line - 1);
  for (;;) puts(line);
}

/* Takes all the memory that it can get, and keeps it. */
static void hoard(void) {
  for (volatile char *block; (block = malloc(BLOCK_BYTES));)
    for (int at = 0; at < BLOCK_BYTES; at += PAGE_BYTES) block[at] = 1;
  puts("full");
  fflush(stdout);
  getchar();
}

int main(int argc, char **argv) {
  if (argc == 3) {
    for (int line = 0; line < atoi(argv[2]); line++) printf("%s line %d\n", argv[1], line);
    return 0;
  }
  if (strcmp(argv[1], "spin") == 0) spin();
  if (strcmp(argv[1], "flood") == 0) flood();
  hoard();
  return 0;
}
