#include "sha256.h"

enum { BLOCK_BYTES = 64, BLOCK_WORDS = 16, ROUNDS = 64, LENGTH_BYTES = 8 };

/* The CPU is big-endian and reads at any alignment, so a message is hashed where it lies. */
typedef uint32_t __attribute__((may_alias, aligned(1))) MessageWord;

/* The first 32 fraction bits of the square roots of the first 8 primes. */
static const uint32_t initial_hash[8] = {
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
};

/* Likewise of the cube roots of the first 64. */
static const uint32_t round_constants[ROUNDS] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

static inline uint32_t rotate_right(uint32_t value, unsigned count) { return value >> count | value << (32 - count); }

static void compress(uint32_t hash[8], const MessageWord *block) {
  uint32_t schedule[ROUNDS];
  for (int t = 0; t < BLOCK_WORDS; t++) schedule[t] = block[t];
  for (int t = BLOCK_WORDS; t < ROUNDS; t++) {
    uint32_t early = schedule[t - 15], late = schedule[t - 2];
    schedule[t] = schedule[t - 16] + (rotate_right(early, 7) ^ rotate_right(early, 18) ^ early >> 3) + schedule[t - 7] +
                  (rotate_right(late, 17) ^ rotate_right(late, 19) ^ late >> 10);
  }

  uint32_t a = hash[0], b = hash[1], c = hash[2], d = hash[3];
  uint32_t e = hash[4], f = hash[5], g = hash[6], h = hash[7];
  for (int t = 0; t < ROUNDS; t++) {
    uint32_t choice = g ^ (e & (f ^ g)), majority = (a & b) | (c & (a | b));
    uint32_t from_e = h + (rotate_right(e, 6) ^ rotate_right(e, 11) ^ rotate_right(e, 25)) + choice +
                      round_constants[t] + schedule[t];
    uint32_t from_a = (rotate_right(a, 2) ^ rotate_right(a, 13) ^ rotate_right(a, 22)) + majority;
    h = g, g = f, f = e, e = d + from_e;
    d = c, c = b, b = a, a = from_e + from_a;
  }
  hash[0] += a, hash[1] += b, hash[2] += c, hash[3] += d;
  hash[4] += e, hash[5] += f, hash[6] += g, hash[7] += h;
}

void sha256(const void *message, uint32_t length, Digest *digest) {
  const uint8_t *next = message;
  uint32_t left = length;
  for (int i = 0; i < 8; i++) digest->words[i] = initial_hash[i];
  for (; left >= BLOCK_BYTES; left -= BLOCK_BYTES, next += BLOCK_BYTES)
    compress(digest->words, (const MessageWord *)next);

  union {
    uint8_t bytes[2 * BLOCK_BYTES];
    uint32_t words[2 * BLOCK_WORDS];
  } tail;
  for (uint32_t i = 0; i < sizeof tail; i++) tail.bytes[i] = i < left ? next[i] : 0;
  tail.bytes[left] = 0x80;
  int tail_words = left < BLOCK_BYTES - LENGTH_BYTES ? BLOCK_WORDS : 2 * BLOCK_WORDS;
  tail.words[tail_words - 2] = length >> 29;
  tail.words[tail_words - 1] = length << 3;
  for (int i = 0; i < tail_words; i += BLOCK_WORDS) compress(digest->words, &tail.words[i]);
}

bool digests_equal(const Digest *a, const Digest *b) {
  for (int i = 0; i < 8; i++)
    if (a->words[i] != b->words[i]) return false;
  return true;
}
