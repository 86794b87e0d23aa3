/* Waiting for time and for interrupts: the Sleep, IrqCtl and IrqWait interfaces. */
#include "kernel/irq.h"
#include "kernel/methods/request.h"
#include "kernel/schedule.h"

static bool has_valid_time(const struct request *request) { return request->words[1] < MICROSECONDS_PER_SECOND; }

static coy_result sleep_till(struct request *request) {
  struct process *process = request->invoker;
  instant deadline = wide_argument(request, 0);
  if (!has_valid_time(request)) return EXCEPTION_REQUEST_ERROR;
  if (deadline <= clock_now()) return EXCEPTION_OK;
  block(process, WAITING);
  list_init(&process->queue);
  timer_set(&process->sleep, deadline);
  return BLOCKED;
}

/* Rewrites the request in the invoker's registers, so that asking again does not start afresh. */
static coy_result sleep_for(struct request *request) {
  if (!has_valid_time(request)) return EXCEPTION_REQUEST_ERROR;
  instant deadline = instant_add(clock_now(), wide_argument(request, 0));
  uint32_t *words = request->invoker->d;
  words[1] = OP_SLEEP_TILL;
  words[2] = deadline >> 32;
  words[3] = deadline;
  return sleep_till(request);
}

static coy_result get_time(struct request *request) { return answer_wide(request, clock_now()); }

static coy_result set_alarm(struct request *request) {
  struct process *process = request->invoker;
  if (!has_valid_time(request)) return EXCEPTION_REQUEST_ERROR;
  process->alarm_notices = request->words[2];
  if (process->alarm_notices) timer_set(&process->alarm, wide_argument(request, 0));
  else timer_cancel(&process->alarm);
  return EXCEPTION_OK;
}

DEFINE_INTERFACE(sleep,
                 WAITING_METHOD(OP_SLEEP_TILL, sleep_till, 2),
                 WAITING_METHOD(OP_SLEEP_FOR, sleep_for, 2),
                 METHOD(OP_SLEEP_GET_TIME, get_time, 0, 0, 0),
                 WAITING_METHOD(OP_SLEEP_SET_ALARM, set_alarm, 3));

/* IrqWait names its source; IrqCtl is told one. */
static uint32_t source_of(const struct request *request) {
  return request->target->type == CAP_TYPE_IRQ_WAIT ? request->target->index : request->words[0];
}

static coy_result bind(struct request *request) {
  return irq_bind(source_of(request)) ? EXCEPTION_OK : EXCEPTION_REQUEST_ERROR;
}

static coy_result get_irq_wait(struct request *request) {
  cap_make_simple(result_cap(request), CAP_TYPE_IRQ_WAIT, source_of(request));
  return bind(request);
}

static coy_result set_enabled(struct request *request, bool enabled) {
  coy_result refusal = bind(request);
  if (!refusal) irq_set_enabled(source_of(request), enabled);
  return refusal;
}

static coy_result disable(struct request *request) { return set_enabled(request, false); }
static coy_result enable(struct request *request) { return set_enabled(request, true); }

static coy_result wait(struct request *request) {
  coy_result refusal = bind(request);
  if (refusal) return refusal;
  return irq_take_or_wait(source_of(request), request->invoker) ? EXCEPTION_OK : BLOCKED;
}

static coy_result notify(struct request *request) {
  irq_notify(source_of(request), request->invoker, request->words[0]);
  return EXCEPTION_OK;
}

DEFINE_INTERFACE(irq_ctl,
                 METHOD(OP_IRQ_CTL_GET_IRQ_WAIT, get_irq_wait, 1, 0, 0),
                 METHOD(OP_IRQ_CTL_BIND, bind, 1, 0, 0),
                 METHOD(OP_IRQ_CTL_DISABLE, disable, 1, 0, 0),
                 METHOD(OP_IRQ_CTL_ENABLE, enable, 1, 0, 0),
                 WAITING_METHOD(OP_IRQ_CTL_WAIT, wait, 1));

DEFINE_INTERFACE(irq_wait,
                 METHOD(OP_IRQ_WAIT_DISABLE, disable, 0, 0, 0),
                 METHOD(OP_IRQ_WAIT_ENABLE, enable, 0, 0, 0),
                 WAITING_METHOD(OP_IRQ_WAIT_WAIT, wait, 0),
                 WAITING_METHOD(OP_IRQ_WAIT_NOTIFY, notify, 1));
