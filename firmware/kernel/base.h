/* Small tools for the whole kernel: lists, wide shifts, block moves and the last resort. */
#ifndef KERNEL_BASE_H
#define KERNEL_BASE_H

#include <coyotos/syscall.h>
#include <stddef.h>

#define INLINE static inline __attribute__((always_inline))
#define RARE __attribute__((noinline))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#define PAGE_SIZE COYOTOS_PAGE_SIZE
#define PAGE_BITS COYOTOS_PAGE_BITS
#define PAGE_OFFSET_MASK (PAGE_SIZE - 1)

/* A circular list. The head is a link too. */
struct link {
  struct link *next, *previous;
};

INLINE void list_init(struct link *head) { head->next = head->previous = head; }
INLINE bool list_empty(const struct link *head) { return head->next == head; }

INLINE void list_insert_after(struct link *position, struct link *link) {
  struct link *next = position->next;
  link->next = next;
  link->previous = position;
  next->previous = position->next = link;
}

INLINE void list_append(struct link *head, struct link *link) { list_insert_after(head->previous, link); }

/* Leaves `link` dangling; for one that is about to join another list. */
INLINE void list_remove(struct link *link) {
  struct link *next = link->next, *previous = link->previous;
  previous->next = next;
  next->previous = previous;
}

/* Leaves `link` as an empty list, so detaching it again is harmless. */
INLINE void list_detach(struct link *link) {
  list_remove(link);
  list_init(link);
}

INLINE void list_move_to_back(struct link *head, struct link *link) {
  list_remove(link);
  list_append(head, link);
}

INLINE uint32_t min(uint32_t a, uint32_t b) { return a < b ? a : b; }

/* Shifts by 0 to 63. The CPU gives 0 from 32 up, where C gives no promise. */
INLINE uint32_t shift_right(uint32_t value, uint32_t count) {
  __asm__("lsr.l %1,%0" : "+d"(value) : "d"(count) : "cc");
  return value;
}

INLINE uint32_t shift_left(uint32_t value, uint32_t count) {
  __asm__("lsl.l %1,%0" : "+d"(value) : "d"(count) : "cc");
  return value;
}

INLINE uint64_t join(uint32_t high, uint32_t low) { return (uint64_t)high << 32 | low; }

/* The bits of `value` from bit `count` (1 to 64) up, and those below it. */
INLINE uint64_t high_bits(uint64_t value, uint32_t count) {
  uint32_t high = value >> 32;
  if (count >= 32) return shift_right(high, count - 32);
  return join(high >> count, high << (32 - count) | (uint32_t)value >> count);
}

INLINE uint64_t low_bits(uint64_t value, uint32_t count) {
  if (count >= 32) return join((value >> 32) & ~shift_left(~0u, count - 32), value);
  return (uint32_t)value & ~(~0u << count);
}

/* In arch/blocks.S. */
void zero_bytes(void *block, size_t size);
void *memcpy(void *to, const void *from, size_t size);

/* Tables that last for ever, zeroed, from the top of SDRAM. Only before the page pool is sized. */
void *heap_take(size_t size);

_Noreturn void panic(const char *reason, uint32_t detail);

#endif
