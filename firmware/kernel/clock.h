/* Time since boot, and timers. There is a tick only while some process is ready. */
#ifndef KERNEL_CLOCK_H
#define KERNEL_CLOCK_H

#include "kernel/arch/cpu.h"

#define CLOCK_IRQ INTERRUPT_SOURCE_SLT0
#define MICROSECONDS_PER_SECOND 1000000

/* Seconds in the high word and microseconds in the low one: ordered, and needing no division. */
typedef uint64_t instant;

struct timer {
  struct link link;
  instant deadline;
  struct process *process;
};

void clock_init(void);
instant clock_now(void);
/* Saturates at the end of time. */
instant instant_add(instant a, instant b);
void clock_interrupt(void);
/* The CPU is about to stop, or to run a process again. */
void clock_idle(void);
void clock_busy(void);

void timers_init(struct process *process);
void timer_set(struct timer *timer, instant deadline);
INLINE void timer_cancel(struct timer *timer) { list_detach(&timer->link); }

#endif
