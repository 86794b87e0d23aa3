#include "server.h"

static void release(struct waiters *waiters, struct waiter_caps *caps, uint32_t exception) {
  for (unsigned index = 0; index < waiters->count; index++) {
    cap_t waiter = CAP_IN(caps->caps[index]);
    if (waiters->in_call >> index & 1) coy_send_exception(waiter, exception);
    else send_one_way(waiter, OP_NOTICE_POST, ~0u);
  }
  *waiters = (struct waiters){0};
}

void waiters_wake(struct waiters *waiters, struct waiter_caps *caps) { release(waiters, caps, SERVICE_ERROR_NOT_YET); }

static bool is_listed(const struct waiters *waiters, struct waiter_caps *caps, cap_t notifier) {
  uint32_t same = false;
  for (unsigned index = 0; index < waiters->count && !same; index++)
    coy_discrim_compare(CR(DISCRIM), notifier, CAP_IN(caps->caps[index]), &same);
  return same;
}

int waiters_add(struct waiters *waiters, struct waiter_caps *caps, const struct request *request, bool keep_caller) {
  cap_t waiter = keep_caller ? request->caller : request->caps[0];
  if (!keep_caller && (!waiter || is_listed(waiters, caps, waiter))) return -SERVICE_ERROR_NOT_YET;
  /* Some of them may have ended since. Those that have not will come back. */
  if (waiters->count == MAX_WAITERS) release(waiters, caps, SERVICE_ERROR_BUSY);
  waiters->in_call |= keep_caller << waiters->count;
  coy_copy_cap(waiter, CAP_IN(caps->caps[waiters->count++]));
  return keep_caller ? NO_REPLY : -SERVICE_ERROR_NOT_YET;
}
