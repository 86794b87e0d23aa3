#include "kernel/process.h"
#include "kernel/arch/context.h"
#include "kernel/schedule.h"
#include "kernel/space/translation.h"
#include "kernel/space/walk.h"

void process_init(struct process *process) {
  list_init(&process->senders);
  list_init(&process->backlog);
  timers_init(process);
  context_init(process);
  process->schedule = schedule_named(&null_cap);
}

void process_rewind(struct process *process) {
  process->pc -= TRAP_SIZE;
  process->trap_on_return = false;
  if (process->flags & PROCESS_FLAG_TRAP_ON_CALL) process->flags |= CALL_STEP;
}

void process_interrupt(struct process *process) {
  if (process->state == READY || process->state == STOPPED) return;
  if (process->state != RECEIVING) list_remove(&process->queue);
  if (process->state != REPORTING) process_rewind(process);
  timer_cancel(&process->sleep);
  make_ready(process);
}

/* A process with no schedule is only ever ready in order to report that. */
static void require_schedule(struct process *process) {
  if (process->slots[PROCESS_SLOT_SCHEDULE].type || process->state == STOPPED) return;
  if (process->fault_code) return;
  process_interrupt(process);
  process->fault_code = FAULT_CODE_NO_SCHEDULE;
}

void process_start(struct process *process) {
  if (process->state == STOPPED) make_ready(process);
  require_schedule(process);
  invalidate_instruction_cache();
}

void process_set_slot(struct process *process, uint32_t slot, const struct cap *cap) {
  if (slot == PROCESS_SLOT_ADDRESS_SPACE && process->asid) translation.space_changing(process);
  process->slots[slot] = cap_type(cap) ? *cap : null_cap;
  if (slot == PROCESS_SLOT_ADDRESS_SPACE) invalidate_instruction_cache();
  if (slot == PROCESS_SLOT_HANDLER && process->state == REPORTING) process_interrupt(process);
  if (slot != PROCESS_SLOT_SCHEDULE) return;
  process->schedule = schedule_named(&process->slots[slot]);
  if (process->state == READY) {
    list_remove(&process->queue);
    make_ready(process);
  }
  require_schedule(process);
}

void process_raise(struct process *process, uint32_t code, uint64_t info) {
  if (code || process->state == REPORTING) process_interrupt(process);
  process->fault_code = code;
  process->fault_info = info;
  process->memory_handler = null_cap;
  require_schedule(process);
}

void process_raise_memory_fault(struct process *process, const struct walk *walk, uint32_t address) {
  process_raise(process, walk->fault, address);
  process->memory_handler = *walk->handler;
  process->handler_offset = walk->handler_offset;
}

bool process_refuse_call(struct process *process, uint32_t code, uint32_t info) {
  process_rewind(process);
  process_raise(process, code, info);
  return false;
}

bool process_refuse_call_in_walk(struct process *process, const struct walk *walk, uint32_t address) {
  process_rewind(process);
  process_raise_memory_fault(process, walk, address);
  return false;
}

static void release_senders(struct process *receiver, const struct endpoint *only) {
  for (struct link *link = receiver->senders.next; link != &receiver->senders;) {
    struct process *sender = CONTAINER(link, struct process, queue);
    link = link->next;
    if (!only || sender->wanted == only) process_interrupt(sender);
  }
}

void endpoint_release_senders(struct endpoint *endpoint) {
  struct process *recipient = endpoint_recipient(endpoint);
  if (recipient) release_senders(recipient, endpoint);
}

void process_destroy(struct process *process) {
  release_senders(process, NULL);
  process_interrupt(process);
  if (process->state == READY) block(process, STOPPED);
  list_detach(&process->backlog);
  timer_cancel(&process->alarm);
  context_release(process);
  asid_release(process);
}
