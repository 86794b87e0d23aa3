/* RSASSA-PKCS1-v1_5 verification with SHA-256 (RFC 8017, section 8.2.2), for RSA-3072 and exponent 65537. */
#ifndef VERIFY_RSA_H
#define VERIFY_RSA_H

#include "sha256.h"

/* 16-bit limbs, because the CPU has no 64-bit product. */
enum { RSA_LIMBS = RSA_BYTES / 2 };

/* A modulus or a signature, most significant limb first: in memory, the same as its big-endian bytes. */
typedef struct {
  uint16_t limbs[RSA_LIMBS];
} RsaNumber;

/* Whether a number can be a key's modulus: odd, and of full length. */
bool rsa_is_modulus(const RsaNumber *number);

/* Needs about 1.3 KiB of stack and no other storage. */
bool rsa_verify(const RsaNumber *modulus, const RsaNumber *signature, const Digest *digest);

#endif
