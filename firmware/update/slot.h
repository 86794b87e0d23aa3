/* The code flash's two slots, numbered 0 and 1, changed only in steps that are safe to lose power in. */
#ifndef UPDATE_SLOT_H
#define UPDATE_SLOT_H

#include "verify/image.h"

/* What a slot holds. The chain may be empty. */
typedef struct {
  Span chain, kernel, system;
} SlotContents;

static inline uint32_t slot_offset(uint32_t slot, uint32_t part) { return slot * SLOT_SIZE + part; }

static inline uint32_t slot_other(uint32_t slot) { return 1 - slot; }

/* 0 unless the slot is committed. */
uint32_t slot_generation(uint32_t slot);
/* The slot that was committed last. */
uint32_t slot_newest(void);

/* `mark` is SLOT_STATUS_TRIED or SLOT_STATUS_CONFIRMED. */
bool slot_has_mark(uint32_t slot, uint32_t mark);
bool slot_set_mark(uint32_t slot, uint32_t mark);

/* Replaces a slot's contents and makes it the first to boot, reporting progress to the host. */
bool slot_write(uint32_t slot, const SlotContents *contents, bool needs_trial);

#endif
