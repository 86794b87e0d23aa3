/* Checks one signed image. The boot ROM and the update agent are both built from this source. */
#ifndef VERIFY_IMAGE_H
#define VERIFY_IMAGE_H

#include "rsa.h"
#include <coyotos/defs/boot.h>
#include <stddef.h>

/* One of VERDICT_*. */
typedef uint8_t Verdict;

/* Bytes that nobody has vouched for yet. */
typedef struct {
  const uint8_t *start;
  uint32_t size;
} Span;

typedef struct {
  uint32_t magic, format, kind, version, length, load_address, entry, reserved;
  Digest digest, signer, release;
  RsaNumber signature;
  uint8_t payload[];
} Image;

_Static_assert(offsetof(Image, length) == IMAGE_HEADER_LENGTH && offsetof(Image, digest) == IMAGE_HEADER_DIGEST &&
                   offsetof(Image, signature) == IMAGE_HEADER_SIGNATURE && sizeof(Image) == IMAGE_HEADER_SIZE,
               "Image must match the shared definition");

static inline const Image *image_at(Span span) { return (const Image *)span.start; }

static inline uint32_t image_size(const Image *image) { return sizeof *image + image->length; }

/* What follows the image that a span starts with. The image must have passed image_check_shape. */
static inline Span span_after_image(Span span) {
  uint32_t size = image_size(image_at(span));
  return (Span){span.start + size, span.size - size};
}

/* Whether the span starts with a whole image of this kind. It says nothing of who made it. */
Verdict image_check_shape(Span span, uint32_t kind);

/* Whether the header claims that this key signed it. */
bool image_names_signer(const Image *image, const RsaNumber *key);

/* The shape, a signature by one of the keys, and the payload's digest. */
Verdict image_check(Span span, uint32_t kind, const RsaNumber *keys, uint32_t key_count);

#endif
