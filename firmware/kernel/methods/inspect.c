/* The Discrim and CapBits interfaces. */
#include "kernel/methods/request.h"
#include "kernel/pools.h"

/* Fields of the first word of a capability, as the specification draws it. */
#define BITS_RESTRICTIONS_SHIFT 7
#define BITS_COUNT_SHIFT 12
#define BITS_ROOT_SLOT_SHIFT 12

static uint32_t class_of(uint32_t type) {
  if (is_window(type)) return CAP_CLASS_WINDOW;
  if (is_space(type)) return CAP_CLASS_MEMORY;
  switch (type) {
    case CAP_TYPE_NULL: return CAP_CLASS_NULL;
    case CAP_TYPE_SCHEDULE: return CAP_CLASS_SCHEDULE;
    case CAP_TYPE_ENDPOINT: return CAP_CLASS_ENDPOINT;
    case CAP_TYPE_ENTRY: return CAP_CLASS_ENTRY;
    case CAP_TYPE_PROCESS: return CAP_CLASS_PROCESS;
    case CAP_TYPE_APP_NOTICE: return CAP_CLASS_APP_NOTICE;
    default: return CAP_CLASS_OTHER;
  }
}

static coy_result classify(struct request *request) { return answer(request, class_of(cap_type(request->caps))); }

static coy_result is_discreet(struct request *request) {
  uint32_t type = cap_type(request->caps);
  if (is_space(type)) return answer(request, !!(request->caps->restrictions & RESTRICTION_WEAK));
  return answer(request,
                type == CAP_TYPE_NULL || type == CAP_TYPE_CAP_BITS || type == CAP_TYPE_DISCRIM || is_window(type));
}

static coy_result compare(struct request *request) {
  return answer(request, cap_equal(&request->caps[0], &request->caps[1]));
}

DEFINE_INTERFACE(discrim,
                 METHOD(OP_DISCRIM_CLASSIFY, classify, 0, 1, 0),
                 METHOD(OP_DISCRIM_IS_DISCREET, is_discreet, 0, 1, 0),
                 METHOD(OP_DISCRIM_COMPARE, compare, 0, 2, 0));

static coy_result get_bits(struct request *request) {
  const struct cap *cap = cap_type(request->caps) ? request->caps : &null_cap;
  uint32_t head = cap->type | cap->restrictions << BITS_RESTRICTIONS_SHIFT;
  uint64_t tail = cap->type == CAP_TYPE_IO ? cap->base : cap->offset;
  if (is_window(cap->type)) head |= cap->root_slot << BITS_ROOT_SLOT_SHIFT;
  if (cap->type >= CAP_TYPE_ENDPOINT) {
    head |= cap->count << BITS_COUNT_SHIFT;
    tail = object_oid(cap->object);
  }
  answer(request, head);
  answer(request, is_memory(cap->type) ? cap_guard_word(cap) : cap->payload);
  return answer_wide(request, tail);
}

DEFINE_INTERFACE(cap_bits, METHOD(OP_CAP_BITS_GET, get_bits, 0, 1, 0));
