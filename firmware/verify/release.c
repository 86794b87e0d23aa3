#include "release.h"
#include <coyotos/defs/board.h>

static Verdict apply_update(Keyring *keyring, Span span) {
  const Image *update = image_at(span);
  Verdict verdict = image_check(span, IMAGE_KIND_KEY_UPDATE, keyring->root, 1);
  if (verdict != VERDICT_GOOD) return verdict;
  if (update->version != keyring->sequence + 1) return VERDICT_OUT_OF_SEQUENCE;

  const RsaNumber *keys = (const RsaNumber *)update->payload;
  uint32_t count = update->length / sizeof *keys;
  if (update->length % sizeof *keys || count > KEY_UPDATE_MAX_KEYS) return VERDICT_BAD_LENGTH;
  for (uint32_t i = 0; i < count; i++)
    if (!rsa_is_modulus(&keys[i])) return VERDICT_UNKNOWN_FORMAT;
  *keyring = (Keyring){keyring->root, keys, count, update->version};
  return VERDICT_GOOD;
}

Verdict keyring_apply(Keyring *keyring, Span chain) {
  for (;; chain = span_after_image(chain)) {
    Verdict verdict = image_check_shape(chain, IMAGE_KIND_KEY_UPDATE);
    if (verdict == VERDICT_ABSENT) return VERDICT_GOOD;
    if (verdict == VERDICT_GOOD && image_at(chain)->version > keyring->sequence) verdict = apply_update(keyring, chain);
    if (verdict != VERDICT_GOOD) return verdict;
  }
}

static Verdict check_loadable(const Keyring *keyring, Span span, uint32_t kind, uint32_t room) {
  if (span.size > room) span.size = room;
  Verdict verdict = image_check(span, kind, keyring->keys, keyring->count);
  if (verdict != VERDICT_GOOD) return verdict;
  /* Not even if it has been named as a release key. */
  if (image_names_signer(image_at(span), keyring->root)) return VERDICT_UNTRUSTED_KEY;
  uint32_t offset = image_at(span)->load_address - MEMORY_MAP_SDRAM_BASE;
  bool inside_sdram = offset % 4 == 0 && offset <= MEMORY_MAP_SDRAM_SIZE - image_at(span)->length;
  return inside_sdram ? VERDICT_GOOD : VERDICT_BAD_ADDRESS;
}

static bool covers(const Image *image, uint32_t address) { return address - image->load_address < image->length; }

Verdict release_check_kernel(const Keyring *keyring, Span span) {
  Verdict verdict = check_loadable(keyring, span, IMAGE_KIND_KERNEL, SLOT_KERNEL_SIZE);
  if (verdict != VERDICT_GOOD) return verdict;
  const Image *kernel = image_at(span);
  return kernel->entry % 2 == 0 && covers(kernel, kernel->entry) ? VERDICT_GOOD : VERDICT_BAD_ADDRESS;
}

Verdict release_check_system(const Keyring *keyring, Span span, const Image *kernel) {
  Verdict verdict = check_loadable(keyring, span, IMAGE_KIND_SYSTEM, SLOT_SYSTEM_SIZE);
  if (verdict != VERDICT_GOOD || !kernel) return verdict;
  const Image *system = image_at(span);
  if (system->version != kernel->version || !digests_equal(&system->release, &kernel->release))
    return VERDICT_MISMATCHED;
  if (covers(kernel, system->load_address) || covers(system, kernel->load_address)) return VERDICT_BAD_ADDRESS;
  return VERDICT_GOOD;
}
