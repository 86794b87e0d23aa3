/* Uses much of a C library: formatting, parsing, sorting, the heap, mathematics, time, and a file that is not there. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static int by_text(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

static void sort_input(void) {
  char **words = NULL, word[64];
  size_t count = 0;
  while (scanf("%63s", word) == 1) {
    words = realloc(words, (count + 1) * sizeof *words);
    words[count++] = strdup(word);
  }
  qsort(words, count, sizeof *words, by_text);
  uint64_t hash = 0xcbf29ce484222325;
  for (size_t index = 0; index < count; index++)
    for (const char *at = words[index]; *at; at++) hash = (hash ^ (uint8_t)*at) * 0x100000001b3;
  printf("%zu words from %s to %s, hash %" PRIu64 "\n", count, words[0], words[count - 1], hash);
}

static uint64_t now_us(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000ull + now.tv_nsec / 1000;
}

int main(int argc, char **argv) {
  for (int index = 1; index < argc; index++) {
    double x = strtod(argv[index], NULL);
    printf("%s: %.17g %.17g %a %.9g %Lg\n", argv[index], sin(x), pow(x, 1.7), log1p(x), cbrtf(x), x / 3.0L);
  }
  sort_input();
  uint64_t before = now_us();
  usleep(20000);
  printf("slept: %d\n", now_us() - before >= 19000);
  fprintf(stderr, "opened: %d\n", fopen("missing.txt", "r") != NULL);
  return argc;
}
