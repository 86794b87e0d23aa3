#include "kernel/schedule.h"
#include "kernel/arch/context.h"
#include "kernel/ipc.h"

#define TICKS_PER_TURN 4

void idle_loop(void);

struct process *current = &idle_process;
struct process idle_process;

struct level levels[COYOTOS_PRIORITIES];
static struct schedule schedules[COYOTOS_SCHEDULES], no_schedule;

static void init_schedule(struct schedule *schedule) {
  list_init(&schedule->ready);
  schedule->level = levels;
}

void schedule_init(void) {
  for (unsigned i = 0; i < COUNT_OF(levels); i++) list_init(&levels[i].ring);
  for (unsigned i = 0; i < COUNT_OF(schedules); i++) init_schedule(&schedules[i]);
  init_schedule(&no_schedule);
  context_init(&idle_process);
  idle_process.frame |= SR_S;
  idle_process.pc = (uint32_t)idle_loop;
}

struct schedule *schedule_named(const struct cap *cap) {
  return cap->type == CAP_TYPE_SCHEDULE ? &schedules[cap->index] : &no_schedule;
}

void schedule_set_priority(uint32_t index, uint32_t priority) {
  struct schedule *schedule = &schedules[index];
  struct level *level = &levels[COYOTOS_PRIORITIES - 1 - priority];
  if (level == schedule->level) return;
  schedule->level = level;
  if (schedule->listed) list_move_to_back(&level->ring, &schedule->ring);
}

void schedule_tick(void) {
  current->cpu_ticks++;
  for (struct level *level = levels; level < levels + COUNT_OF(levels); level++) {
    if (list_empty(&level->ring) || ++level->ticks < TICKS_PER_TURN) continue;
    level->ticks = 0;
    CONTAINER(level->ring.next, struct schedule, ring)->turn_over = true;
    list_move_to_back(&level->ring, level->ring.next);
  }
}

struct process *dispatch(void) {
  struct process *process;
  for (;;) {
    if (UNLIKELY(!list_empty(&backlog))) serve_backlog();
    process = choose();
    if (UNLIKELY(!process)) {
      clock_idle();
      return current = &idle_process;
    }
    if (!UNLIKELY(process->needs_report)) break;
    report_fault(process);
  }
  if (UNLIKELY(current == &idle_process)) clock_busy();
  current = process;
  if (process != loaded) context_load(process);
  return process;
}
