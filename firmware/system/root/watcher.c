/*
 * The servers' fault handler: a second process in the root's address space. The root cannot do this itself, because it
 * may be waiting for an answer from the very server that faults.
 */
#include "root.h"

#define WATCHER CAP_RESULT

static uint32_t stack[512];

/* Every program depends on the servers, so none can be restarted. */
static int server_faulted(struct request *request) {
  coy_fix_regs regs;
  coy_process_get_fix_regs(HELD(servers[request->payload].process), &regs);
  log_line("panic: %s faulted at pc %x: fault %u, address %x", archive.entries[request->payload].name, regs.pc,
           request->words[0], request->words[2]);
  panic();
}

static _Noreturn void watch(void) { serve(&(struct server){.handle = server_faulted}); }

static int share_slot(unsigned slot) {
  TRY_KERNEL(coy_process_get_slot(CR(SELF), slot, CAP_WORK));
  return -(int)coy_process_set_slot(WATCHER, slot, CAP_WORK);
}

int watcher_start(void) {
  TRY(raw_allocate(HELD(range), OBJECT_TYPE_PROCESS, WATCHER));
  TRY(share_slot(PROCESS_SLOT_ADDRESS_SPACE));
  TRY(share_slot(PROCESS_SLOT_SCHEDULE));
  TRY(raw_allocate(HELD(range), OBJECT_TYPE_ENDPOINT, HELD(fault_endpoint)));
  TRY_KERNEL(coy_endpoint_set_recipient(HELD(fault_endpoint), WATCHER));
  coy_fix_regs regs = {.a[7] = (uint32_t)(stack + COUNT_OF(stack)), .pc = (uint32_t)watch};
  TRY_KERNEL(coy_process_set_fix_regs(WATCHER, &regs));
  return -(int)coy_process_resume(WATCHER, true);
}
