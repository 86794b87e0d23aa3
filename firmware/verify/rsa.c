/* Montgomery arithmetic with R = 2^3072. Everything here is public, so nothing needs to take constant time. */
#include "rsa.h"

enum { LAST = RSA_LIMBS - 1, LIMB_BITS = 16 };

/* R^2 is reached from R by doubling it 96 times and squaring 5 times: 96 * 2^5 = 3072. */
enum { DOUBLINGS = 96, SQUARINGS = 5 };
_Static_assert(DOUBLINGS << SQUARINGS == RSA_BYTES * 8, "the steps must add up to R");
_Static_assert(RSA_EXPONENT == (1 << 16) + 1, "the power is 16 squarings and one product");

typedef struct {
  const RsaNumber *number;
  uint16_t negated_inverse; /* -1 / number, modulo 2^16 */
} Modulus;

static bool is_less(const RsaNumber *a, const RsaNumber *b) {
  for (int i = 0; i < RSA_LIMBS; i++)
    if (a->limbs[i] != b->limbs[i]) return a->limbs[i] < b->limbs[i];
  return false;
}

/* Brings a value below twice the modulus, whose bit 3072 is `overflow`, below the modulus. */
static void reduce_once(RsaNumber *value, bool overflow, const RsaNumber *modulus) {
  if (!overflow && is_less(value, modulus)) return;
  int32_t borrow = 0;
  for (int i = LAST; i >= 0; i--) {
    borrow += value->limbs[i] - modulus->limbs[i];
    value->limbs[i] = borrow;
    borrow >>= LIMB_BITS;
  }
}

static void double_modulo(RsaNumber *value, const RsaNumber *modulus) {
  uint32_t carry = 0;
  for (int i = LAST; i >= 0; i--) {
    carry += 2u * value->limbs[i];
    value->limbs[i] = carry;
    carry >>= LIMB_BITS;
  }
  reduce_once(value, carry, modulus);
}

static uint16_t negated_inverse(uint32_t odd) {
  /* An odd number is its own inverse to 3 bits, and each of Newton's steps doubles the bits that are right. */
  uint32_t inverse = odd;
  for (int step = 0; step < 3; step++) inverse *= 2 - odd * inverse;
  return -inverse;
}

/* a = a * b / R, modulo the modulus. `b` may be `a`. */
static void multiply(RsaNumber *a, const RsaNumber *b, const Modulus *modulus) {
  const uint16_t *n = modulus->number->limbs;
  RsaNumber sum = {0};
  uint32_t overflow = 0;
  for (int i = LAST; i >= 0; i--) {
    /* Adds one limb's product, and the multiple of the modulus that clears the low limb, which is dropped. */
    uint32_t limb = b->limbs[i];
    uint32_t product = limb * a->limbs[LAST] + sum.limbs[LAST];
    uint32_t multiple = (uint16_t)(product * modulus->negated_inverse);
    uint32_t cleared = multiple * n[LAST] + (uint16_t)product;
    for (int j = LAST - 1; j >= 0; j--) {
      product = limb * a->limbs[j] + sum.limbs[j] + (product >> LIMB_BITS);
      cleared = multiple * n[j] + (uint16_t)product + (cleared >> LIMB_BITS);
      sum.limbs[j + 1] = cleared;
    }
    overflow += (product >> LIMB_BITS) + (cleared >> LIMB_BITS);
    sum.limbs[0] = overflow;
    overflow >>= LIMB_BITS;
  }
  reduce_once(&sum, overflow, modulus->number);
  *a = sum;
}

static void raise_to_exponent(RsaNumber *power, const RsaNumber *base, const RsaNumber *number) {
  Modulus modulus = {number, negated_inverse(number->limbs[LAST])};
  *power = (RsaNumber){0};
  reduce_once(power, true, number);
  for (int i = 0; i < DOUBLINGS; i++) double_modulo(power, number);
  for (int i = 0; i < SQUARINGS; i++) multiply(power, power, &modulus);

  multiply(power, base, &modulus);
  for (int i = 0; i < 16; i++) multiply(power, power, &modulus);
  /* This factor carries no R, so it also takes the result out of Montgomery form. */
  multiply(power, base, &modulus);
}

/* Compares every byte with the one encoding that is right; parsing the padding instead has let forgeries through. */
static bool encodes(const RsaNumber *message, const Digest *digest) {
  static const uint8_t digest_info[] = {0x00, 0x30, 0x31, 0x30, 0x0d, 0x06, 0x09, 0x60, 0x86, 0x48,
                                        0x01, 0x65, 0x03, 0x04, 0x02, 0x01, 0x05, 0x00, 0x04, 0x20};
  const uint8_t *byte = (const uint8_t *)message;
  uint32_t difference = byte[0] | (byte[1] ^ 0x01);
  byte += 2;
  for (uint32_t i = 2; i < RSA_BYTES - sizeof digest_info - DIGEST_BYTES; i++) difference |= *byte++ ^ 0xff;
  for (uint32_t i = 0; i < sizeof digest_info; i++) difference |= *byte++ ^ digest_info[i];
  for (uint32_t i = 0; i < DIGEST_BYTES; i++) difference |= *byte++ ^ ((const uint8_t *)digest)[i];
  return difference == 0;
}

bool rsa_is_modulus(const RsaNumber *number) { return number->limbs[0] >> (LIMB_BITS - 1) && number->limbs[LAST] & 1; }

bool rsa_verify(const RsaNumber *modulus, const RsaNumber *signature, const Digest *digest) {
  if (!rsa_is_modulus(modulus) || !is_less(signature, modulus)) return false;
  RsaNumber message;
  raise_to_exponent(&message, signature, modulus);
  return encodes(&message, digest);
}
