/* The specification's translation algorithm: from a memory capability and an address to a frame. */
#ifndef KERNEL_SPACE_WALK_H
#define KERNEL_SPACE_WALK_H

#include "kernel/process.h"

enum access { ACCESS_FETCH, ACCESS_LOAD, ACCESS_STORE, ACCESS_LOAD_CAP, ACCESS_STORE_CAP };

/* The slots that a translation read, from the process's own to the one with the page. */
struct path {
  uint32_t length;
  const struct cap *slots[COYOTOS_MAX_TRANSLATION_STEPS];
};

struct walk {
  struct cap *slot; /* Holds the capability to take next. */
  struct gpt *gpt;  /* Holds `slot`, unless that is where the walk began. */
  uint64_t address; /* What is left to translate. */
  uint32_t restrictions;
  uint32_t steps;
  struct gpt *background; /* The nearest GPT with a background space. */
  const struct cap *handler;
  uint64_t handler_offset;
  uint32_t fault;
};

void walk_begin(struct walk *walk, struct cap *space, uint64_t address);
/* Whether the memory capability in `walk->slot` covers the address: its guard and its size. */
bool walk_covers(const struct walk *walk);
/* Goes through the GPT or window in `walk->slot`, which covers the address. False if to nowhere. */
bool walk_advance(struct walk *walk);

/* Walks to the end. Returns where the kernel finds the byte, or NULL with `walk->fault` set. */
void *walk_finish(struct walk *walk, enum access access, struct path *path);
/* The same for an address of a process. Only after a failure is more than `restrictions` set. */
void *walk_process(struct walk *walk, struct process *process, uint32_t address, enum access access);

/* The TLB's data word for a page reached with these restrictions. */
INLINE uint32_t page_mapping(const struct frame *frame, uint32_t restrictions) {
  uint32_t mapping = frame->mapping;
  if (restrictions & UNWRITABLE) mapping &= ~MMUDR_W;
  if (restrictions & RESTRICTION_NO_EXECUTE) mapping &= ~MMUDR_X;
  return mapping;
}

/* That word for a user address, or 0 if no data page is there. */
uint32_t walk_for_tlb(struct process *process, uint32_t address);
uint32_t walk_for_tlb_with_path(struct process *process, uint32_t address, struct path *path);

#endif
