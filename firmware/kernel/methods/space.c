/* The AddressSpace interface: what pages, capability pages and GPTs hold. */
#include "kernel/methods/request.h"
#include "kernel/space/translation.h"

#define UNCHANGEABLE (UNWRITABLE | RESTRICTION_OPAQUE)

static uint32_t slot_count(const struct cap *space) {
  return space->type == CAP_TYPE_GPT ? COYOTOS_GPT_SLOTS : COYOTOS_CAP_PAGE_SLOTS;
}

static struct cap *slots_of(const struct cap *space) {
  return space->type == CAP_TYPE_GPT ? space->gpt->slots : frame_bytes(space->frame);
}

static coy_result check_slot(const struct request *request) {
  if (request->target->type == CAP_TYPE_PAGE) return EXCEPTION_CAP_ACCESS_TYPE_ERROR;
  return request->words[0] < slot_count(request->target) ? EXCEPTION_OK : EXCEPTION_REQUEST_ERROR;
}

static coy_result get_slot(struct request *request) {
  const struct cap *space = request->target;
  coy_result refusal = check_slot(request);
  if (refusal) return refusal;
  cap_fetch(result_cap(request), &slots_of(space)[request->words[0]], space->restrictions);
  return EXCEPTION_OK;
}

static coy_result store_in_slot(const struct request *request, const struct cap *cap) {
  const struct cap *space = request->target;
  coy_result refusal = check_slot(request);
  if (refusal) return refusal;
  if (space->type == CAP_TYPE_GPT) gpt_store(space->gpt, request->words[0], cap);
  else slots_of(space)[request->words[0]] = *cap;
  return EXCEPTION_OK;
}

static coy_result set_slot(struct request *request) { return store_in_slot(request, request->caps); }

static coy_result guarded_set_slot(struct request *request) {
  struct cap cap = request->caps[0];
  if (request->target->type == CAP_TYPE_PAGE) return EXCEPTION_NO_SUCH_SLOT;
  if (!is_memory(cap_type(&cap)) || !cap_set_guard(&cap, request->words[1])) return EXCEPTION_REQUEST_ERROR;
  return store_in_slot(request, &cap);
}

/* Fetch and store, which differ only in what they do at the end of the walk. */
static coy_result access_at_offset(struct request *request, enum access access) {
  struct cap space = *request->target;
  uint64_t offset = wide_argument(request, 0);
  if (offset % COYOTOS_CAP_SIZE) return EXCEPTION_REQUEST_ERROR;
  struct walk walk;
  walk_begin(&walk, &space, offset);
  struct cap *slot = walk_finish(&walk, access, NULL);
  if (!slot) {
    if (walk.fault == FAULT_CODE_ACCESS_VIOLATION) return EXCEPTION_NO_ACCESS;
    return walk.fault == FAULT_CODE_CAP_ACCESS_TYPE_ERROR ? EXCEPTION_CAP_ACCESS_TYPE_ERROR : EXCEPTION_NO_SUCH_SLOT;
  }
  if (access == ACCESS_STORE_CAP) *slot = request->caps[0];
  else cap_fetch(result_cap(request), slot, walk.restrictions);
  return EXCEPTION_OK;
}

static coy_result fetch(struct request *request) { return access_at_offset(request, ACCESS_LOAD_CAP); }

static coy_result store(struct request *request) { return access_at_offset(request, ACCESS_STORE_CAP); }

/* Goes on to a slot of the next GPT, if that slot and all on the way span 2^l2arg bytes or more. */
static coy_result descend(struct walk *walk, uint32_t l2arg) {
  while (walk->steps < COYOTOS_MAX_TRANSLATION_STEPS) {
    const struct cap *cap = walk->slot;
    uint32_t type = cap_type(cap);
    if ((type != CAP_TYPE_GPT && !is_window(type)) || cap->l2g < l2arg) break;
    if (cap->restrictions & RESTRICTION_OPAQUE) return EXCEPTION_OPAQUE_SPACE;
    if (type == CAP_TYPE_GPT && cap->gpt->l2v < l2arg) break;
    if (!walk_covers(walk) || !walk_advance(walk)) break;
    if (type == CAP_TYPE_GPT) return EXCEPTION_OK;
  }
  return EXCEPTION_NO_SUCH_SLOT;
}

static bool is_slot_size(uint32_t l2arg) { return l2arg >= PAGE_BITS && l2arg < 64; }

static coy_result extended_fetch(struct request *request) {
  struct cap space = *request->target;
  uint32_t l2arg = request->words[2], l2slot = 0, restrictions = 0;
  if (!is_slot_size(l2arg)) return EXCEPTION_REQUEST_ERROR;
  const struct cap *found = &space;
  struct walk walk;
  walk_begin(&walk, &space, wide_argument(request, 0));
  coy_result stop;
  while (!(stop = descend(&walk, l2arg))) {
    found = walk.slot;
    l2slot = walk.gpt->l2v;
    restrictions = walk.restrictions;
  }
  /* An opaque capability in a slot of the very size asked for is the answer, not an obstacle. */
  if (stop == EXCEPTION_OPAQUE_SPACE && l2slot != l2arg) return stop;
  cap_fetch(result_cap(request), found, restrictions);
  answer(request, l2slot);
  return answer(request, restrictions);
}

static coy_result extended_store(struct request *request) {
  struct cap space = *request->target, cap = request->caps[0];
  uint64_t offset = wide_argument(request, 0);
  uint32_t l2arg = request->words[2], guard = request->words[3];
  if (!is_slot_size(l2arg) || low_bits(offset, l2arg)) return EXCEPTION_REQUEST_ERROR;
  if (guard & 0xff && is_memory(cap_type(&cap)) && !cap_set_guard(&cap, guard)) return EXCEPTION_REQUEST_ERROR;
  struct walk walk;
  walk_begin(&walk, &space, offset);
  do {
    coy_result refusal = descend(&walk, l2arg);
    if (refusal) return refusal;
  } while (walk.gpt->l2v != l2arg);
  if (walk.restrictions & UNWRITABLE) return EXCEPTION_NO_ACCESS;
  gpt_store(walk.gpt, walk.slot - walk.gpt->slots, &cap);
  return EXCEPTION_OK;
}

static coy_result erase(struct request *request) {
  const struct cap *space = request->target;
  if (space->type == CAP_TYPE_GPT) {
    translation.gpt_changing(space->gpt, 0, COYOTOS_GPT_SLOTS);
    space->gpt->has_handler = space->gpt->has_background = false;
  }
  zero_bytes(slots_of(space), slot_count(space) * COYOTOS_CAP_SIZE);
  invalidate_instruction_cache();
  return EXCEPTION_OK;
}

static coy_result copy_from(struct request *request) {
  const struct cap *space = request->target, *other = request->caps;
  if (cap_type(other) != space->type) return EXCEPTION_REQUEST_ERROR;
  if (other->restrictions & RESTRICTION_OPAQUE) return EXCEPTION_NO_ACCESS;
  if (space->type == CAP_TYPE_GPT) {
    translation.gpt_changing(space->gpt, 0, COYOTOS_GPT_SLOTS);
    space->gpt->l2v = other->gpt->l2v;
    space->gpt->has_handler = other->gpt->has_handler;
    space->gpt->has_background = other->gpt->has_background;
  }
  if (space->type == CAP_TYPE_PAGE) {
    memcpy(frame_bytes(space->frame), frame_bytes(other->frame), PAGE_SIZE);
  } else {
    struct cap *to = slots_of(space), *from = slots_of(other);
    for (uint32_t i = slot_count(space); i--;) cap_fetch(to++, from++, other->restrictions);
  }
  invalidate_instruction_cache();
  answer_cap(request, space);
  cap_set_guard(result_cap(request), cap_guard_word(other));
  return EXCEPTION_OK;
}

DEFINE_INTERFACE(space,
                 METHOD(OP_SPACE_GET_SLOT, get_slot, 1, 0, RESTRICTION_OPAQUE),
                 METHOD(OP_SPACE_SET_SLOT, set_slot, 1, 1, UNCHANGEABLE),
                 METHOD(OP_SPACE_GUARDED_SET_SLOT, guarded_set_slot, 2, 1, UNCHANGEABLE),
                 METHOD(OP_SPACE_FETCH, fetch, 2, 0, 0),
                 METHOD(OP_SPACE_STORE, store, 2, 1, UNWRITABLE),
                 METHOD(OP_SPACE_EXTENDED_FETCH, extended_fetch, 3, 0, 0),
                 METHOD(OP_SPACE_EXTENDED_STORE, extended_store, 4, 1, UNWRITABLE),
                 METHOD(OP_SPACE_ERASE, erase, 0, 0, UNCHANGEABLE),
                 METHOD(OP_SPACE_COPY_FROM, copy_from, 0, 1, UNCHANGEABLE));
