/* The boot ROM has its own, so that a change to the C library never changes the root of trust. */
#include <stddef.h>
#include <stdint.h>

typedef uint32_t __attribute__((may_alias, aligned(1))) Word;

void *memcpy(void *destination, const void *source, size_t size) {
  uint8_t *to = destination;
  const uint8_t *from = source;
  for (; size >= sizeof(Word); size -= sizeof(Word), to += sizeof(Word), from += sizeof(Word))
    *(Word *)to = *(const Word *)from;
  while (size--) *to++ = *from++;
  return destination;
}

void *memset(void *destination, int value, size_t size) {
  uint8_t *to = destination;
  while (size--) *to++ = value;
  return destination;
}
