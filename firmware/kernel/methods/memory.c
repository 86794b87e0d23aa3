/* The Memory, GPT and Window interfaces. */
#include "kernel/methods/request.h"
#include "kernel/space/translation.h"

#define ANY_RESTRICTION (RESTRICTION_NO_CALL * 2 - 1)
#define UNCHANGEABLE (UNWRITABLE | RESTRICTION_OPAQUE)
#define MAX_L2V 63

static coy_result reduce(struct request *request) {
  uint32_t restrictions = request->words[0], allowed = ANY_RESTRICTION;
  if (request->target->type == CAP_TYPE_PAGE || request->target->type == CAP_TYPE_CAP_PAGE)
    allowed &= ~(RESTRICTION_OPAQUE | RESTRICTION_NO_CALL);
  if (restrictions & ~allowed) return EXCEPTION_REQUEST_ERROR;
  answer_cap(request, request->target);
  result_cap(request)->restrictions |= restrictions;
  return EXCEPTION_OK;
}

static coy_result set_guard(struct request *request) {
  answer_cap(request, request->target);
  return cap_set_guard(result_cap(request), request->words[0]) ? EXCEPTION_OK : EXCEPTION_REQUEST_ERROR;
}

static coy_result get_guard(struct request *request) { return answer(request, cap_guard_word(request->target)); }

static coy_result get_restrictions(struct request *request) { return answer(request, request->target->restrictions); }

DEFINE_INTERFACE(memory,
                 METHOD(OP_MEMORY_REDUCE, reduce, 1, 0, 0),
                 METHOD(OP_MEMORY_SET_GUARD, set_guard, 1, 0, 0),
                 METHOD(OP_MEMORY_GET_GUARD, get_guard, 0, 0, 0),
                 METHOD(OP_MEMORY_GET_RESTRICTIONS, get_restrictions, 0, 0, 0));

static struct gpt *reshape(const struct request *request) {
  translation.gpt_changing(request->target->gpt, 0, COYOTOS_GPT_SLOTS);
  invalidate_instruction_cache();
  return request->target->gpt;
}

static coy_result get_l2v(struct request *request) { return answer(request, request->target->gpt->l2v); }

static coy_result set_l2v(struct request *request) {
  uint32_t l2v = request->words[0];
  if (l2v < PAGE_BITS || l2v > MAX_L2V) return EXCEPTION_REQUEST_ERROR;
  get_l2v(request);
  reshape(request)->l2v = l2v;
  return EXCEPTION_OK;
}

static coy_result set_handler(struct request *request) {
  request->target->gpt->has_handler = request->words[0];
  return EXCEPTION_OK;
}

static coy_result get_handler(struct request *request) { return answer(request, request->target->gpt->has_handler); }

static coy_result set_background(struct request *request) {
  reshape(request)->has_background = request->words[0];
  return EXCEPTION_OK;
}

static coy_result get_background(struct request *request) {
  return answer(request, request->target->gpt->has_background);
}

static coy_result make_window(struct request *request, uint32_t type, uint32_t root_slot) {
  struct gpt *gpt = request->target->gpt;
  uint32_t slot = request->words[0], restrictions = request->words[1];
  struct cap window;
  cap_make_simple(&window, type, 0);
  window.restrictions = restrictions;
  window.root_slot = root_slot;
  window.offset = wide_argument(request, 2);
  if (slot >= COYOTOS_GPT_SLOTS || root_slot >= COYOTOS_GPT_SLOTS || restrictions & ~ANY_RESTRICTION ||
      low_bits(window.offset, gpt->l2v) || !cap_set_guard(&window, request->words[4]))
    return EXCEPTION_REQUEST_ERROR;
  gpt_store(gpt, slot, &window);
  return EXCEPTION_OK;
}

static coy_result make_local_window(struct request *request) {
  return make_window(request, CAP_TYPE_LOCAL_WINDOW, request->words[5]);
}

static coy_result make_background_window(struct request *request) {
  return make_window(request, CAP_TYPE_BACKGROUND_WINDOW, 0);
}

DEFINE_INTERFACE(gpt,
                 METHOD(OP_GPT_SET_L2V, set_l2v, 1, 0, UNCHANGEABLE),
                 METHOD(OP_GPT_GET_L2V, get_l2v, 0, 0, RESTRICTION_OPAQUE),
                 METHOD(OP_GPT_SET_HANDLER, set_handler, 1, 0, UNCHANGEABLE),
                 METHOD(OP_GPT_GET_HANDLER, get_handler, 0, 0, RESTRICTION_OPAQUE),
                 METHOD(OP_GPT_MAKE_LOCAL_WINDOW, make_local_window, 6, 0, UNCHANGEABLE),
                 METHOD(OP_GPT_MAKE_BACKGROUND_WINDOW, make_background_window, 5, 0, UNCHANGEABLE),
                 METHOD(OP_GPT_SET_BACKGROUND, set_background, 1, 0, UNCHANGEABLE),
                 METHOD(OP_GPT_GET_BACKGROUND, get_background, 0, 0, RESTRICTION_OPAQUE));

static coy_result get_offset(struct request *request) { return answer_wide(request, request->target->offset); }

static coy_result get_root_slot(struct request *request) {
  if (request->target->type != CAP_TYPE_LOCAL_WINDOW) return EXCEPTION_UNKNOWN_REQUEST;
  return answer(request, request->target->root_slot);
}

DEFINE_INTERFACE(window,
                 METHOD(OP_WINDOW_GET_OFFSET, get_offset, 0, 0, 0),
                 METHOD(OP_WINDOW_GET_ROOT_SLOT, get_root_slot, 0, 0, 0));
