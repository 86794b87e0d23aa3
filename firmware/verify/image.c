#include "image.h"

#define ERASED_WORD 0xffffffff

Verdict image_check_shape(Span span, uint32_t kind) {
  const Image *image = image_at(span);
  if (span.size == 0) return VERDICT_ABSENT;
  if (span.size < sizeof *image) return VERDICT_BAD_LENGTH;
  if (image->magic == ERASED_WORD) return VERDICT_ABSENT;
  if (image->magic != IMAGE_MAGIC) return VERDICT_BAD_MAGIC;
  if (image->format != IMAGE_FORMAT || image->reserved != 0) return VERDICT_UNKNOWN_FORMAT;
  if (image->kind != kind) return VERDICT_WRONG_KIND;
  if (image->length == 0 || image->length % 4 || image->length > span.size - sizeof *image) return VERDICT_BAD_LENGTH;
  return VERDICT_GOOD;
}

bool image_names_signer(const Image *image, const RsaNumber *key) {
  Digest id;
  sha256(key, sizeof *key, &id);
  return digests_equal(&id, &image->signer);
}

static const RsaNumber *find_signer(const Image *image, const RsaNumber *keys, uint32_t key_count) {
  for (uint32_t i = 0; i < key_count; i++)
    if (image_names_signer(image, &keys[i])) return &keys[i];
  return NULL;
}

Verdict image_check(Span span, uint32_t kind, const RsaNumber *keys, uint32_t key_count) {
  Verdict shape = image_check_shape(span, kind);
  if (shape != VERDICT_GOOD) return shape;

  const Image *image = image_at(span);
  const RsaNumber *signer = find_signer(image, keys, key_count);
  if (!signer) return VERDICT_UNTRUSTED_KEY;

  Digest digest;
  sha256(image, IMAGE_HEADER_SIGNATURE, &digest);
  if (!rsa_verify(signer, &image->signature, &digest)) return VERDICT_BAD_SIGNATURE;
  sha256(image->payload, image->length, &digest);
  return digests_equal(&digest, &image->digest) ? VERDICT_GOOD : VERDICT_BAD_DIGEST;
}
