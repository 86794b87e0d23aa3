/* The key stream of ChaCha20 (RFC 8439), with the program's seed as the key. */
#include <string.h>

#include "library.h"

#define BLOCK_WORDS 16
#define ROTATED(value, count) ((value) << (count) | (value) >> (32 - (count)))

static void quarter_round(uint32_t *state, int a, int b, int c, int d) {
  state[a] += state[b], state[d] = ROTATED(state[d] ^ state[a], 16);
  state[c] += state[d], state[b] = ROTATED(state[b] ^ state[c], 12);
  state[a] += state[b], state[d] = ROTATED(state[d] ^ state[a], 8);
  state[c] += state[d], state[b] = ROTATED(state[b] ^ state[c], 7);
}

static void next_block(uint32_t block[BLOCK_WORDS]) {
  static uint64_t counter;
  uint32_t input[BLOCK_WORDS] = {0x61707865, 0x3320646e, 0x79622d32, 0x6b206574, [12] = counter, counter >> 32};
  counter++;
  memcpy(input + 4, coy_start_block->seed, sizeof coy_start_block->seed);
  memcpy(block, input, sizeof input);
  for (int round = 0; round < 10; round++) {
    for (int i = 0; i < 4; i++) quarter_round(block, i, 4 + i, 8 + i, 12 + i);
    for (int i = 0; i < 4; i++) quarter_round(block, i, 4 + (i + 1) % 4, 8 + (i + 2) % 4, 12 + (i + 3) % 4);
  }
  for (int i = 0; i < BLOCK_WORDS; i++) block[i] += input[i];
}

void random_bytes(void *buffer, size_t size) {
  static uint32_t block[BLOCK_WORDS];
  static size_t left;
  for (char *next = buffer; size;) {
    if (left == 0) {
      next_block(block);
      left = sizeof block;
    }
    size_t part = MIN(size, left);
    memcpy(next, (char *)block + sizeof block - left, part);
    next += part;
    size -= part;
    left -= part;
  }
}
