#include "kernel/cap.h"

#define ADDRESS_BITS 64

const struct cap null_cap;

void cap_make_full(struct cap *cap, struct object *object) {
  cap_make(cap, object->type, object, 0);
  if (object->type == CAP_TYPE_GPT) cap_set_guard(cap, ADDRESS_BITS);
  else if (is_space(object->type)) cap_set_guard(cap, PAGE_BITS);
}

bool cap_equal(const struct cap *a, const struct cap *b) {
  uint32_t type = cap_type(a);
  if (type != cap_type(b)) return false;
  return type == CAP_TYPE_NULL || (a->head == b->head && a->offset == b->offset && a->payload == b->payload);
}

void cap_fetch(struct cap *to, const struct cap *from, uint32_t restrictions) {
  *to = *from;
  if (!(restrictions & RESTRICTION_WEAK)) return;
  uint32_t type = cap_type(to);
  if (is_memory(type) || type == CAP_TYPE_ENDPOINT) to->restrictions |= UNWRITABLE;
  else if (type != CAP_TYPE_DISCRIM) *to = null_cap;
}

bool cap_set_guard(struct cap *cap, uint32_t guard_word) {
  uint32_t l2g = guard_word & 0xff, guard = guard_word >> 8;
  if (l2g < PAGE_BITS || l2g > ADDRESS_BITS) return false;
  if (shift_right(guard, ADDRESS_BITS - l2g)) return false;
  if (is_window(cap->type) && low_bits(cap->offset, l2g)) return false;
  cap->guard = guard;
  cap->l2g = l2g;
  if (!is_window(cap->type)) cap->guard_shift = min(l2g, ADDRESS_BITS - 1);
  return true;
}
