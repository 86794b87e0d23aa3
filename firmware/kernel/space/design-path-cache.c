/*
 * `path-cache`: remember the way to each leaf GPT, and read the leaf's slot at every miss. A change
 * to a leaf leaves the cache true; a change above one empties it.
 */
#include "kernel/space/translation.h"
#include "kernel/space/walk.h"

/* A leaf is a GPT of pages, and so covers a region of this many address bits. */
#define REGION_BITS (PAGE_BITS + 4)
#define INDEX_BITS 12
/* Its low 15 bits are 2^15 / the golden ratio, which spreads runs of regions evenly. */
#define HASH_MULTIPLIER 0x9e374f1bu

static struct entry {
  uint32_t tag;
  uint32_t generation;
  const struct gpt *leaf;
  uint32_t restrictions;
} entries[1 << INDEX_BITS];

static uint32_t generation;

INLINE uint32_t tag_of(uint32_t address) { return (address & (~0u << REGION_BITS)) | tlb_tag; }
INLINE struct entry *entry_for(uint32_t tag) { return &entries[tag * HASH_MULTIPLIER >> (32 - INDEX_BITS)]; }

/* Only if the whole region comes the same way: nothing above the leaf may divide it. */
static void remember(uint32_t tag, const struct path *path) {
  if (path->length < 2) return;
  const struct cap *leaf = path->slots[path->length - 2];
  if (leaf->type != CAP_TYPE_GPT || leaf->gpt->l2v != PAGE_BITS || leaf->l2g < REGION_BITS) return;
  uint32_t restrictions = leaf->restrictions;
  for (uint32_t i = 0; i < path->length - 2; i++) {
    const struct cap *cap = path->slots[i];
    if (cap->l2g < REGION_BITS) return;
    if (cap->type == CAP_TYPE_GPT && cap->gpt->l2v < REGION_BITS) return;
    restrictions |= cap->restrictions;
  }
  *entry_for(tag) = (struct entry){tag, generation, leaf->gpt, restrictions};
}

static RARE bool refill_by_walking(uint32_t address, uint32_t command) {
  struct path path;
  uint32_t mapping = walk_for_tlb_with_path(current, address, &path);
  walk_count++;
  if (mapping) remember(tag_of(address), &path);
  return finish_refill(address, mapping, command);
}

INLINE bool refill(uint32_t address, uint32_t command) {
  uint32_t tag = tag_of(address);
  const struct entry *entry = entry_for(tag);
  if (UNLIKELY(entry->tag != tag || entry->generation != generation)) return refill_by_walking(address, command);
  const struct cap *page = &entry->leaf->slots[(address >> PAGE_BITS) % COYOTOS_GPT_SLOTS];
  if (UNLIKELY(page->type != CAP_TYPE_PAGE || page->guard || !cap_is_current(page)))
    return refill_by_walking(address, command);
  return finish_refill(address, page_mapping(page->frame, entry->restrictions | page->restrictions), command);
}

DEFINE_REFILLS

static void forget_paths(void) {
  if (!++generation) zero_bytes(entries, sizeof entries);
}

static void gpt_changing(struct gpt *gpt, uint32_t first_slot, uint32_t slot_count) {
  bool one_slot = slot_count == 1;
  if (one_slot && !is_memory(gpt->slots[first_slot].type)) return;
  if (!one_slot || gpt->l2v >= REGION_BITS) forget_paths();
  tlb_flush();
}

static void page_dying(struct frame *frame) {
  (void)frame;
  tlb_flush();
}

static void space_changing(struct process *process) {
  forget_paths();
  tlb_flush_asid(process->asid);
}

const struct translation path_cache_design = {
    refill_data, refill_instruction, access_error_entry, gpt_changing, page_dying, space_changing, NULL, "path-cache",
};
