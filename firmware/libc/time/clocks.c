/* The clocks. The kernel keeps no account of a program's own time, so the board's time since it booted stands for it.
 */
#include <coyotos.h>
#include <errno.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>

#include "units.h"

static bool is_clock(clockid_t clock) { return clock >= CLOCK_REALTIME && clock <= CLOCK_BOOTTIME; }

static uint64_t read_clock(clockid_t clock) {
  return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE ? wall_clock_ns() : clock_ns();
}

static struct timeval timeval_of(uint64_t ns) {
  return (struct timeval){ns / NS_PER_SECOND, ns % NS_PER_SECOND / NS_PER_US};
}

int clock_gettime(clockid_t clock, struct timespec *now) {
  if (!is_clock(clock)) return errno = EINVAL, -1;
  uint64_t ns = read_clock(clock);
  *now = (struct timespec){ns / NS_PER_SECOND, ns % NS_PER_SECOND};
  return 0;
}

int clock_getres(clockid_t clock, struct timespec *resolution) {
  if (!is_clock(clock)) return errno = EINVAL, -1;
  if (resolution) *resolution = (struct timespec){0, NS_PER_US};
  return 0;
}

int timespec_get(struct timespec *now, int base) {
  return base == TIME_UTC && clock_gettime(CLOCK_REALTIME, now) == 0 ? base : 0;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone) {
  if (now) *now = timeval_of(wall_clock_ns());
  if (zone) *(struct timezone *)zone = (struct timezone){0};
  return 0;
}

time_t time(time_t *result) {
  time_t now = wall_clock_ns() / NS_PER_SECOND;
  if (result) *result = now;
  return now;
}

clock_t clock(void) { return clock_ns() / NS_PER_US; }

clock_t times(struct tms *usage) {
  clock_t ticks = clock_ns() / (NS_PER_SECOND / sysconf(_SC_CLK_TCK));
  if (usage) *usage = (struct tms){.tms_utime = ticks};
  return ticks;
}

int getrusage(int who, struct rusage *usage) {
  if (who != RUSAGE_SELF && who != RUSAGE_CHILDREN) return errno = EINVAL, -1;
  *usage = (struct rusage){.ru_utime = timeval_of(who == RUSAGE_SELF ? clock_ns() : 0)};
  return 0;
}

/* No signal comes from outside, so no sleep ends early. */
int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left) {
  (void)left;
  if (!is_clock(clock) || time->tv_sec < 0 || time->tv_nsec < 0 || time->tv_nsec >= NS_PER_SECOND) return EINVAL;
  uint64_t ns = (uint64_t)(time->tv_sec < UINT32_MAX ? time->tv_sec : UINT32_MAX) * NS_PER_SECOND + time->tv_nsec;
  uint64_t past = flags & TIMER_ABSTIME ? read_clock(clock) : 0;
  if (ns > past) sleep_until(clock_ns() + (ns - past));
  return 0;
}

int nanosleep(const struct timespec *duration, struct timespec *left) {
  int error = clock_nanosleep(CLOCK_MONOTONIC, 0, duration, left);
  return error ? errno = error, -1 : 0;
}
