/* `walk`: remember nothing. Every miss walks the GPTs, and every change flushes the TLBs. */
#include "kernel/space/translation.h"
#include "kernel/space/walk.h"

INLINE bool refill(uint32_t address, uint32_t command) {
  walk_count++;
  return finish_refill(address, walk_for_tlb(current, address), command);
}

DEFINE_REFILLS

static void gpt_changing(struct gpt *gpt, uint32_t first_slot, uint32_t slot_count) {
  (void)gpt, (void)first_slot, (void)slot_count;
  tlb_flush();
}

static void page_dying(struct frame *frame) {
  (void)frame;
  tlb_flush();
}

static void space_changing(struct process *process) { tlb_flush_asid(process->asid); }

const struct translation walk_design = {
    refill_data, refill_instruction, access_error_entry, gpt_changing, page_dying, space_changing, NULL, "walk",
};
