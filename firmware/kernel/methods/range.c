/* The Range interface. Every object is in memory, so the methods that wait never have to. */
#include "kernel/methods/request.h"
#include "kernel/pools.h"

/* An object whose count has come this far is retired: the next would revive old capabilities. */
#define LAST_COUNT (~0u - 1)

static coy_result identify(struct request *request) {
  const struct cap *cap = request->caps;
  bool is_object = cap_type(cap) >= CAP_TYPE_ENDPOINT;
  answer(request, is_object ? object_type(cap->object) : OBJECT_TYPE_INVALID);
  return answer_wide(request, is_object ? object_oid(cap->object) : 0);
}

static coy_result rescind(struct request *request) {
  const struct cap *cap = request->caps;
  uint32_t type = cap_type(cap);
  if (type == CAP_TYPE_NULL) return EXCEPTION_OK;
  if (type < CAP_TYPE_ENDPOINT) return EXCEPTION_REQUEST_ERROR;
  if (type != cap->object->type || cap->restrictions) return EXCEPTION_NO_ACCESS;
  request->invoker_replaced = cap->process == request->invoker;
  object_rescind(cap->object);
  return EXCEPTION_OK;
}

static coy_result next_backed_subrange(struct request *request) {
  uint32_t type = request->words[2];
  uint64_t base, bound;
  if (type >= OBJECT_TYPE_COUNT) return EXCEPTION_REQUEST_ERROR;
  if (!object_next_run(type, wide_argument(request, 0), &base, &bound)) return EXCEPTION_RANGE_ERROR;
  answer_wide(request, base);
  return answer_wide(request, bound);
}

static coy_result allocate(struct request *request, uint32_t type) {
  if (type >= OBJECT_TYPE_COUNT) return EXCEPTION_REQUEST_ERROR;
  struct object *object = object_find(type, wide_argument(request, 0));
  if (!object) return EXCEPTION_RANGE_ERROR;
  if (object->count >= LAST_COUNT) return EXCEPTION_ALLOC_COUNT_ROLLOVER;
  object_allocate(object, type);
  cap_make_full(result_cap(request), object);
  result_cap(request)->restrictions = object_restrictions(object);
  return EXCEPTION_OK;
}

static coy_result get_cap(struct request *request) { return allocate(request, request->words[2]); }

static coy_result get_process(struct request *request) {
  coy_result refusal = allocate(request, OBJECT_TYPE_PROCESS);
  if (!refusal) result_cap(request)->process->brand = request->caps[0];
  return refusal;
}

static coy_result get_counts(struct request *request) {
  if (request->words[0] >= OBJECT_TYPE_COUNT) return EXCEPTION_REQUEST_ERROR;
  const struct pool *pool = pool_of(request->words[0]);
  answer(request, pool->total);
  return answer(request, pool->total - pool->used);
}

DEFINE_INTERFACE(range,
                 METHOD(OP_RANGE_IDENTIFY, identify, 0, 1, 0),
                 METHOD(OP_RANGE_RESCIND, rescind, 0, 1, 0),
                 METHOD(OP_RANGE_NEXT_BACKED_SUBRANGE, next_backed_subrange, 3, 0, 0),
                 METHOD(OP_RANGE_GET_CAP, get_cap, 3, 0, 0),
                 METHOD(OP_RANGE_WAIT_CAP, get_cap, 3, 0, 0),
                 METHOD(OP_RANGE_GET_PROCESS, get_process, 2, 1, 0),
                 METHOD(OP_RANGE_WAIT_PROCESS, get_process, 2, 1, 0),
                 METHOD(OP_RANGE_GET_COUNTS, get_counts, 1, 0, 0));
