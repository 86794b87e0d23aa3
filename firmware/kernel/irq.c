#include "kernel/irq.h"
#include "kernel/ipc.h"
#include "kernel/schedule.h"

#define INTC(name) REGISTER32(ON_CHIP(MBAR_INTC, INTC_##name))
#define ICR(source) REGISTER8(ON_CHIP(MBAR_INTC, INTC_ICR + (source)))
#define EPORT(name) REGISTER8(ON_CHIP(MBAR_EPORT, EPORT_##name))

/* No two sources may share a level and a priority. Level 7 cannot be masked, so it is not used. */
#define LOWEST_ICR (1 << ICR_LEVEL_SHIFT)
#define HIGHEST_ICR (6 << ICR_LEVEL_SHIFT | ICR_PRIORITY)

static struct line {
  struct link waiters;
  struct cap listener; /* The process that the next interrupt posts `notices` to. */
  uint32_t notices;
  bool bound, disabled, pending;
} lines[INTC_SOURCES];

/* Bit 0 of the low word would mask every source. */
static uint32_t masks[2] = {~IMRL_MASK_ALL, ~0u};
static uint32_t next_icr = HIGHEST_ICR;

static bool is_edge_port(uint32_t source) { return source <= INTERRUPT_SOURCE_EPORT7; }

static void set_masked(uint32_t source, bool masked) {
  uint32_t *mask = &masks[source / 32], bit = 1u << source % 32;
  *mask = masked ? *mask | bit : *mask & ~bit;
  if (source < 32) INTC(IMRL) = *mask;
  else INTC(IMRH) = *mask;
}

static void update_mask(uint32_t source) {
  const struct line *line = &lines[source];
  set_masked(source, line->disabled || (list_empty(&line->waiters) && !line->notices));
}

void irq_init(void) {
  INTC(IMRL) = masks[0];
  INTC(IMRH) = masks[1];
  INTC(INTFRCL) = INTC(INTFRCH) = 0;
  for (unsigned source = 1; source < INTC_SOURCES; source++) {
    list_init(&lines[source].waiters);
    if (!is_edge_port(source)) ICR(source) = 0;
  }
  EPORT(EPIER) = EPORT(EPDDR) = 0;
  REGISTER16(ON_CHIP(MBAR_EPORT, EPORT_EPPAR)) = EPORT_TRIGGER_LOW_LEVEL;
  EPORT(EPFR) = EPORT_PINS;
}

void irq_claim_for_kernel(uint32_t source) {
  ICR(source) = next_icr--;
  set_masked(source, false);
}

bool irq_bind(uint32_t source) {
  if (!source || source >= INTC_SOURCES || source == INTERRUPT_SOURCE_EPORT7) return false;
  if (source == INTERRUPT_SOURCE_SLT0 || source == INTERRUPT_SOURCE_SLT1) return false;
  if (lines[source].bound) return true;
  if (is_edge_port(source)) EPORT(EPIER) |= 1 << source;
  else if (next_icr >= LOWEST_ICR) ICR(source) = next_icr--;
  else return false;
  lines[source].bound = true;
  return true;
}

void irq_set_enabled(uint32_t source, bool enabled) {
  lines[source].disabled = !enabled;
  update_mask(source);
}

bool irq_take_or_wait(uint32_t source, struct process *process) {
  struct line *line = &lines[source];
  if (line->pending) {
    line->pending = false;
    return true;
  }
  block_on(process, WAITING, &line->waiters);
  update_mask(source);
  return false;
}

void irq_notify(uint32_t source, struct process *process, uint32_t notices) {
  struct line *line = &lines[source];
  cap_make_full(&line->listener, &process->object);
  line->notices = notices;
  update_mask(source);
}

void irq_interrupt(uint32_t source) {
  /* Only a forced request (INTFRC) gets here unbound, and no mask holds that off. */
  if (source >= INTC_SOURCES || !lines[source].bound) panic("unexpected interrupt", source);
  struct line *line = &lines[source];
  if (is_edge_port(source)) EPORT(EPFR) = 1 << source;
  if (line->notices && cap_type(&line->listener)) post_notices(line->listener.process, line->notices);
  line->notices = 0;
  while (!list_empty(&line->waiters)) {
    line->pending = true;
    process_interrupt(CONTAINER(line->waiters.next, struct process, queue));
  }
  update_mask(source);
}
