/* Which keys may sign what, and what makes a kernel and a system image fit to boot. */
#ifndef VERIFY_RELEASE_H
#define VERIFY_RELEASE_H

#include "image.h"

/* The root key signs key updates and nothing else. The release keys sign kernels and system images. */
typedef struct {
  const RsaNumber *root;
  const RsaNumber *keys;
  uint32_t count;
  uint32_t sequence; /* of the last key update applied */
} Keyring;

/* Moves the keyring along a chain of key updates, passing over those it has had, up to the first bad one. */
Verdict keyring_apply(Keyring *keyring, Span chain);

Verdict release_check_kernel(const Keyring *keyring, Span kernel);

/* `kernel` is the kernel that it must belong with, or NULL if that failed its own check. */
Verdict release_check_system(const Keyring *keyring, Span system, const Image *kernel);

#endif
