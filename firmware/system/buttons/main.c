/* The button driver. It moves events from the CPLD's queue into a history that each reader follows with a cursor. */
#include "system/wiring.h"

#define HISTORY BUTTON_EVENT_QUEUE_DEPTH
#define NOTICE_IRQ 1

static uint32_t history[HISTORY], event_count;
static struct reader {
  uint32_t ticket, first_event;
  struct waiters waiters;
} readers[SYSTEM_BUTTONS_SLOT + 1];
static IN_CAP_PAGES struct waiter_caps waiter_caps[COUNT_OF(readers)];

static void take_events(uint32_t notices) {
  for (uint32_t event;
       !coy_io_load(BUTTONS_REGISTERS, CPLD_BUTTON_EVENT - CPLD_RANGE_BUTTONS_OFFSET, 4, &event) && event;)
    history[event_count++ % HISTORY] = event;
  for (unsigned slot = 0; slot < COUNT_OF(readers); slot++)
    if (readers[slot].waiters.count) waiters_wake(&readers[slot].waiters, &waiter_caps[slot]);
  coy_irq_notify(BUTTONS_IRQ, notices);
}

static int open_reader(struct request *request) {
  unsigned slot = request->words[0];
  readers[slot] = (struct reader){next_ticket(readers[slot].ticket, slot), event_count, {0}};
  return answer_entry(request, readers[slot].ticket);
}

static int get_event(struct request *request, unsigned slot) {
  struct reader *reader = &readers[slot];
  uint32_t behind = MIN(event_count - request->words[0], event_count - reader->first_event);
  if (behind == 0) return waiters_add(&reader->waiters, &waiter_caps[slot], request, false);
  uint32_t cursor = event_count - MIN(behind, HISTORY);
  answer(request, cursor + 1);
  return answer(request, history[cursor % HISTORY] | (behind > HISTORY ? BUTTON_EVENT_OVERFLOW : 0));
}

static int handle(struct request *request) {
  if (request->payload == CLIENT_SYSTEM)
    return request->method == SYSTEM_METHOD_OPEN_BUTTONS ? open_reader(request) : -EXCEPTION_UNKNOWN_REQUEST;
  unsigned slot = TICKET_SLOT(request->payload);
  if (readers[slot].ticket != request->payload) return -EXCEPTION_INVALID_CAP;
  switch (request->method) {
    case BUTTONS_GET_CURSOR: return answer(request, readers[slot].first_event);
    case BUTTONS_GET_EVENT: return get_event(request, slot);
    default: return -EXCEPTION_UNKNOWN_REQUEST;
  }
}

int main(void) {
  coy_io_store(BUTTONS_REGISTERS, CPLD_BUTTON_IRQ_ENABLE - CPLD_RANGE_BUTTONS_OFFSET, 4, true);
  take_events(NOTICE_IRQ);
  serve(&(struct server){.handle = handle, take_events});
}
