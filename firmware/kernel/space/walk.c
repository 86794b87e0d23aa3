#include "kernel/space/walk.h"

/* What each kind of access needs, and its faults. */
static const struct rule {
  uint8_t forbidden_by, forbidden, invalid, frame_type, wrong_type;
} rules[] = {
    [ACCESS_FETCH] = {RESTRICTION_NO_EXECUTE, FAULT_CODE_NO_EXECUTE, FAULT_CODE_INVALID_DATA_REFERENCE, CAP_TYPE_PAGE,
                      FAULT_CODE_DATA_ACCESS_TYPE_ERROR},
    [ACCESS_LOAD] = {0, 0, FAULT_CODE_INVALID_DATA_REFERENCE, CAP_TYPE_PAGE, FAULT_CODE_DATA_ACCESS_TYPE_ERROR},
    [ACCESS_STORE] = {UNWRITABLE, FAULT_CODE_ACCESS_VIOLATION, FAULT_CODE_INVALID_DATA_REFERENCE, CAP_TYPE_PAGE,
                      FAULT_CODE_DATA_ACCESS_TYPE_ERROR},
    [ACCESS_LOAD_CAP] = {0, 0, FAULT_CODE_INVALID_CAP_REFERENCE, CAP_TYPE_CAP_PAGE, FAULT_CODE_CAP_ACCESS_TYPE_ERROR},
    [ACCESS_STORE_CAP] = {UNWRITABLE, FAULT_CODE_ACCESS_VIOLATION, FAULT_CODE_INVALID_CAP_REFERENCE, CAP_TYPE_CAP_PAGE,
                          FAULT_CODE_CAP_ACCESS_TYPE_ERROR},
};

void walk_begin(struct walk *walk, struct cap *space, uint64_t address) {
  walk->slot = space;
  walk->address = address;
  walk->gpt = walk->background = NULL;
  walk->restrictions = walk->steps = 0;
  walk->handler = &null_cap;
  walk->handler_offset = 0;
}

INLINE bool covers(const struct walk *walk) {
  const struct cap *cap = walk->slot;
  if (high_bits(walk->address, cap->l2g) != cap->guard) return false;
  uint64_t offset = low_bits(walk->address, cap->l2g);
  if (cap->type == CAP_TYPE_GPT) return high_bits(offset, cap->gpt->l2v) < COYOTOS_GPT_SLOTS;
  return is_window(cap->type) || offset < PAGE_SIZE;
}

INLINE void enter_gpt(struct walk *walk, struct gpt *gpt, uint64_t offset) {
  if (gpt->has_background) walk->background = gpt;
  if (gpt->has_handler && !(walk->restrictions & RESTRICTION_NO_CALL)) {
    walk->handler = &gpt->slots[COYOTOS_GPT_HANDLER_SLOT];
    walk->handler_offset = offset;
  }
  walk->gpt = gpt;
  walk->slot = &gpt->slots[high_bits(offset, gpt->l2v)];
  walk->address = low_bits(offset, gpt->l2v);
}

INLINE bool advance(struct walk *walk) {
  const struct cap *cap = walk->slot;
  uint64_t offset = low_bits(walk->address, cap->l2g);
  walk->restrictions |= cap->restrictions;
  walk->steps++;
  if (cap->type == CAP_TYPE_GPT) {
    enter_gpt(walk, cap->gpt, offset);
    return true;
  }
  bool local = cap->type == CAP_TYPE_LOCAL_WINDOW;
  if (!local) walk->gpt = walk->background;
  if (!walk->gpt) return false;
  walk->slot = &walk->gpt->slots[local ? cap->root_slot : COYOTOS_GPT_BACKGROUND_SLOT];
  walk->address = cap->offset | offset;
  return true;
}

bool walk_covers(const struct walk *walk) { return covers(walk); }
bool walk_advance(struct walk *walk) { return advance(walk); }

static void *fail(struct walk *walk, uint32_t fault) {
  walk->fault = fault;
  return NULL;
}

void *walk_finish(struct walk *walk, enum access access, struct path *path) {
  const struct rule *rule = &rules[access];
  while (walk->steps < COYOTOS_MAX_TRANSLATION_STEPS) {
    const struct cap *cap = walk->slot;
    uint32_t type = cap_type(cap);
    if (path) {
      path->slots[walk->steps] = cap;
      path->length = walk->steps + 1;
    }
    if (!is_memory(type)) return fail(walk, type ? FAULT_CODE_MALFORMED_SPACE : rule->invalid);
    if (!covers(walk)) return fail(walk, rule->invalid);
    if (cap->restrictions & rule->forbidden_by) return fail(walk, rule->forbidden);
    if (type == CAP_TYPE_PAGE || type == CAP_TYPE_CAP_PAGE) {
      if (type != rule->frame_type) return fail(walk, rule->wrong_type);
      walk->restrictions |= cap->restrictions;
      return (char *)frame_bytes(cap->frame) + (walk->address & PAGE_OFFSET_MASK);
    }
    if (!advance(walk)) return fail(walk, rule->invalid);
  }
  return fail(walk, FAULT_CODE_MALFORMED_SPACE);
}

/* Takes the guard off an address, if the capability is valid and its guard matches. */
INLINE bool pass_guard(const struct cap *cap, uint32_t *address) {
  uint32_t shift = cap->guard_shift, top = shift_right(*address, shift);
  if (!cap_is_current(cap) || top != cap->guard) return false;
  *address -= shift_left(top, shift);
  return true;
}

/*
 * The common case in 32 bits: nothing but GPTs on the way to a frame. Returns the frame's
 * capability, or NULL for anything else, which walk_finish then settles.
 */
INLINE const struct cap *walk_quickly(const struct process *process, uint32_t address, uint32_t *restrictions,
                                      struct path *path) {
  const struct cap *cap = &process->slots[PROCESS_SLOT_ADDRESS_SPACE];
  uint32_t heads = 0;
  const struct cap **trail = path ? path->slots : NULL;
  for (uint32_t steps_left = COYOTOS_MAX_TRANSLATION_STEPS; cap->type == CAP_TYPE_GPT;) {
    const struct gpt *gpt = cap->gpt;
    if (UNLIKELY(!--steps_left || !pass_guard(cap, &address))) return NULL;
    uint32_t index = shift_right(address, gpt->l2v);
    if (UNLIKELY(index >= COYOTOS_GPT_SLOTS)) return NULL;
    heads |= cap->head;
    if (path) *trail++ = cap;
    cap = &gpt->slots[index];
    address -= shift_left(index, gpt->l2v);
  }
  if (!is_space(cap->type) || !pass_guard(cap, &address) || address >= PAGE_SIZE) return NULL;
  if (path) {
    *trail++ = cap;
    path->length = trail - path->slots;
  }
  *restrictions = (heads | cap->head) >> 16 & 0xff;
  return cap;
}

void *walk_process(struct walk *walk, struct process *process, uint32_t address, enum access access) {
  const struct rule *rule = &rules[access];
  const struct cap *leaf = walk_quickly(process, address, &walk->restrictions, NULL);
  if (leaf && address < COYOTOS_USER_TOP && leaf->type == rule->frame_type &&
      !(walk->restrictions & rule->forbidden_by))
    return (char *)frame_bytes(leaf->frame) + (address & PAGE_OFFSET_MASK);
  walk_begin(walk, &process->slots[PROCESS_SLOT_ADDRESS_SPACE], address);
  return address < COYOTOS_USER_TOP ? walk_finish(walk, access, NULL) : fail(walk, rule->invalid);
}

static RARE uint32_t walk_fully(struct process *process, uint32_t address, struct path *path) {
  struct walk walk;
  walk_begin(&walk, &process->slots[PROCESS_SLOT_ADDRESS_SPACE], address);
  if (!walk_finish(&walk, ACCESS_LOAD, path)) return 0;
  return page_mapping(walk.slot->frame, walk.restrictions);
}

INLINE uint32_t find_mapping(struct process *process, uint32_t address, struct path *path) {
  if (address >= COYOTOS_USER_TOP) return 0;
  uint32_t restrictions;
  const struct cap *leaf = walk_quickly(process, address, &restrictions, path);
  if (!leaf) return walk_fully(process, address, path);
  return leaf->type == CAP_TYPE_PAGE ? page_mapping(leaf->frame, restrictions) : 0;
}

uint32_t walk_for_tlb(struct process *process, uint32_t address) { return find_mapping(process, address, NULL); }

__attribute__((nonnull)) uint32_t walk_for_tlb_with_path(struct process *process, uint32_t address, struct path *path) {
  return find_mapping(process, address, path);
}
