#include <poll.h>

#include "descriptors.h"
#include "../time/units.h"

#define READABLE (POLLIN | POLLRDNORM)
#define WRITABLE (POLLOUT | POLLWRNORM)

static short possible_events(const struct description *description) {
  if (!S_ISFIFO(description->type)) return READABLE | WRITABLE;
  return !is_standard_input(description) ? WRITABLE : coy_input_ready() ? READABLE : 0;
}

/* Gives the number that are ready, and adds EVENT_INPUT to `awaited` if one waits for that. */
static int survey(struct pollfd *polls, nfds_t count, unsigned *awaited) {
  int ready = 0;
  for (struct pollfd *poll = polls; poll < polls + count; poll++) {
    poll->revents = 0;
    if (poll->fd < 0) continue;
    const struct description *description = description_of(poll->fd);
    poll->revents = description ? poll->events & possible_events(description) : POLLNVAL;
    if (description && is_standard_input(description) && poll->events & READABLE) *awaited |= EVENT_INPUT;
    ready += poll->revents != 0;
  }
  return ready;
}

int poll(struct pollfd *polls, nfds_t count, int timeout_ms) {
  if (count > FILE_LIMIT_MAX_OPEN) return fail_with(EINVAL);
  unsigned awaited = EVENT_TIMER;
  int ready = survey(polls, count, &awaited);
  if (ready || timeout_ms == 0) return ready;
  event_wait(awaited, timeout_ms < 0 ? NO_DEADLINE : clock_ns() + timeout_ms * NS_PER_MS, NULL);
  return survey(polls, count, &awaited);
}
