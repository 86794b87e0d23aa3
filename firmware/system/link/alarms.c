#include "alarms.h"

/* 0 for one that is not set. */
static uint64_t deadlines[ALARM_COUNT];

static void change(enum alarm alarm, uint64_t deadline) {
  deadlines[alarm] = deadline;
  uint64_t first = 0;
  for (unsigned index = 0; index < ALARM_COUNT; index++)
    if (deadlines[index] && (!first || deadlines[index] < first)) first = deadlines[index];
  if (first) coy_sleep_set_alarm(CR(SLEEP), coy_time_from_ns(first), NOTICE_ALARM);
  else coy_sleep_set_alarm(CR(SLEEP), (coy_time){0}, 0);
}

void alarm_set(enum alarm alarm, uint32_t delay_ns) {
  if (!deadlines[alarm]) change(alarm, clock_ns() + delay_ns);
}

void alarm_cancel(enum alarm alarm) {
  if (deadlines[alarm]) change(alarm, 0);
}

bool alarm_is_due(enum alarm alarm) { return deadlines[alarm] && clock_ns() >= deadlines[alarm]; }
