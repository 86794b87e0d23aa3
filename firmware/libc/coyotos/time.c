#include <unistd.h>

#include "library.h"
#include "../time/units.h"

const struct start_block *coy_start_block = (const struct start_block *)LAYOUT_START_BLOCK;

uint64_t clock_ns(void) {
  coy_time now;
  coy_sleep_get_time(CR(SLEEP), &now);
  return (uint64_t)now.seconds * NS_PER_SECOND + (uint32_t)now.microseconds * NS_PER_US;
}

uint64_t wall_clock_ns(void) { return coy_start_block->epoch_ns + clock_ns(); }

/* Rounds up, so that no wait ends early. */
coy_time coy_time_from_ns(uint64_t nanoseconds) {
  if (nanoseconds >= (uint64_t)INT32_MAX * NS_PER_SECOND) return (coy_time){INT32_MAX, 0};
  nanoseconds += NS_PER_US - 1;
  uint32_t seconds = nanoseconds / NS_PER_SECOND;
  return (coy_time){seconds, ((uint32_t)nanoseconds - seconds * NS_PER_SECOND) / NS_PER_US};
}

void sleep_until(uint64_t deadline_ns) { coy_sleep_till(CR(SLEEP), coy_time_from_ns(deadline_ns)); }

void sleep_ms(uint32_t milliseconds) {
  coy_sleep_for(CR(SLEEP), (coy_time){milliseconds / 1000, milliseconds % 1000 * 1000});
}

unsigned sleep(unsigned seconds) {
  coy_sleep_for(CR(SLEEP), (coy_time){seconds, 0});
  return 0;
}

int usleep(unsigned microseconds) {
  coy_sleep_for(CR(SLEEP), (coy_time){microseconds / US_PER_SECOND, microseconds % US_PER_SECOND});
  return 0;
}
