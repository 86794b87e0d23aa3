/* SHA-256 (FIPS 180-4). */
#ifndef VERIFY_SHA256_H
#define VERIFY_SHA256_H

#include <coyotos/defs/image.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
  uint32_t words[DIGEST_BYTES / 4];
} Digest;

void sha256(const void *message, uint32_t length, Digest *digest);
bool digests_equal(const Digest *a, const Digest *b);

#endif
