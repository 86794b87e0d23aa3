#include "kernel/ipc.h"
#include "kernel/arch/board.h"
#include "kernel/debugger.h"
#include "kernel/ipc-steps.h"
#include "kernel/methods/request.h"
#include "kernel/pools.h"

struct link backlog = {&backlog, &backlog};

static RARE bool fault_receiver(struct process *receiver, const struct walk *walk, uint32_t address) {
  process_raise_memory_fault(receiver, walk, address);
  return false;
}

/*
 * Stores a message in its receiver. If some location of the receiver's is unusable, a blocking send
 * faults the receiver and fails, having touched only the string; a non-blocking one is cut short.
 */
INLINE bool transfer(struct process *receiver, const struct message *message) {
  const coy_parameters *wants = &receiver->parameters;
  uint32_t control = message->control & FORWARDED_BITS, stored = 0;
  bool blocking = !(message->control & ICW_NB);
  struct walk walk;

  if (UNLIKELY(message->string.length)) {
    uint32_t address = (uint32_t)wants->receive_pointer;
    uint32_t length = min(message->string.length, wants->receive_bound);
    stored = copy_string(&walk, &message->string, receiver, address, length);
    if (stored < length && blocking) return fault_receiver(receiver, &walk, address + stored);
    if (stored < message->string.length) control |= ICW_TRUNCATED;
  }

  if (message->cap_count) {
    struct cap *slots[COYOTOS_MESSAGE_CAPS];
    uint32_t count = 0, wanted = min(message->cap_count, accepted_cap_count(receiver->d[0]));
    for (; count < wanted; count++) {
      slots[count] = cap_destination(&walk, receiver, wants->receive_caps[count]);
      if (!UNLIKELY(!slots[count])) continue;
      if (blocking) return fault_receiver(receiver, &walk, wants->receive_caps[count] - 1);
      break;
    }
    for (uint32_t i = 0; i < count; i++) *slots[i] = message->caps[i];
    control |= ICW_SEND_CAPS(count);
    if (count < message->cap_count) control |= ICW_TRUNCATED;
  }

  copy_words(receiver, message->words, control);
  receiver->a[1] = stored;
  return true;
}

INLINE bool deliver(struct process *receiver, const struct cap *entry, const struct message *message) {
  if (!transfer(receiver, message)) return false;
  struct endpoint *endpoint = entry->endpoint;
  spend(entry, endpoint);
  set_origin(receiver, entry->payload, endpoint->id);
  make_ready_first(receiver);
  return true;
}

/* The same out of line, for all but the path of a plain call. */
static RARE bool deliver_for_kernel(struct process *receiver, const struct cap *entry, const struct message *message) {
  return deliver(receiver, entry, message);
}

INLINE void wait_to_send(struct process *sender, enum state state, struct process *receiver,
                         struct endpoint *endpoint) {
  sender->wanted = endpoint;
  block_on(sender, state, &receiver->senders);
}

void take_notices(struct process *process) {
  process->d[0] = ICW_WORDS(1);
  process->d[1] = process->notices;
  process->a[1] = process->notices = 0;
  set_origin(process, 0, COY_NOTICE_ENDPOINT);
}

void post_notices(struct process *process, uint32_t notices) {
  process->notices |= notices;
  if (!notices || process->state != RECEIVING || process->d[0] & ICW_CW) return;
  take_notices(process);
  make_ready(process);
}

void finish_send(struct process *process) { begin_receive(process, process->d[0]); }

void issue_reply_cap(struct cap *cap) {
  if (draft_reply_cap(cap)) commit_reply_cap(cap);
}

INLINE bool gather(struct process *sender, struct message *message) {
  const coy_parameters *parameters = &sender->parameters;
  uint32_t count = ICW_CAP_COUNT(sender->d[0]);
  message->control = sender->d[0];
  message->words = sender->d;
  message->cap_count = count;
  for (uint32_t i = 0; i < count; i++) {
    if (!read_cap(sender, parameters->send_caps[i], &message->caps[i])) return false;
  }
  message->string.length = parameters->send_length;
  if (!UNLIKELY(message->string.length)) return true;
  message->string.process = sender;
  message->string.address = (uint32_t)parameters->send_pointer;
  return check_string(sender, message->string.address, message->string.length, ACCESS_LOAD);
}

void invoke(struct process *process) {
  struct cap target;
  struct message message;
  if (process->d[0] & ICW_SP) {
    if (!read_cap(process, process->a[0], &target) || !gather(process, &message)) return;
    if (target.type != CAP_TYPE_ENTRY) return invoke_kernel_object(process, &target, &message);
    struct process *receiver = entry_is_valid(&target) ? endpoint_recipient(target.endpoint) : NULL;
    if (!receiver) return invoke_kernel_object(process, &null_cap, &message);

    uint32_t control = process->d[0];
    bool with_reply = control & ICW_RC && message.cap_count && draft_reply_cap(message.caps);
    /* A server relies on RC to mean that slot 0 is a reply capability. */
    if (!with_reply) message.control &= ~ICW_RC;
    bool delivered = accepts(receiver, target.endpoint) && deliver(receiver, &target, &message);
    if (!delivered && !(control & ICW_NB)) return wait_to_send(process, SENDING, receiver, target.endpoint);
    if (with_reply) commit_reply_cap(message.caps);
  }
  begin_receive(process, process->d[0]);
}

void reply_to_invoker(struct process *invoker, const struct message *reply) {
  transfer(invoker, reply);
  set_origin(invoker, 0, invoker->parameters.endpoint_id);
}

void reply_through(const struct cap *entry, const struct message *reply) {
  struct process *receiver = entry_is_valid(entry) ? endpoint_recipient(entry->endpoint) : NULL;
  if (receiver && accepts(receiver, entry->endpoint)) deliver_for_kernel(receiver, entry, reply);
}

static struct process *handler_behind(const struct cap *entry) {
  return cap_type(entry) == CAP_TYPE_ENTRY ? endpoint_recipient(entry->endpoint) : NULL;
}

/* Nothing could ever restart the root process, so its end is the system's. */
static void stop_unhandled(struct process *process) {
  block(process, STOPPED);
  if (object_oid(&process->object)) return;
  console_print("fault ");
  console_print_hex(process->fault_code);
  console_print(", information ");
  console_print_hex(process->fault_info);
  console_print("\n");
  panic("the root process faulted at", process->pc);
}

void report_fault(struct process *process) {
  if (process->trap_on_return && !process->fault_code) process_raise(process, FAULT_CODE_SYSCALL_RETURN, 0);
  process->trap_on_return = false;

  bool for_memory = handler_behind(&process->memory_handler);
  const struct cap *entry = for_memory ? &process->memory_handler : &process->slots[PROCESS_SLOT_HANDLER];
  struct process *handler = handler_behind(entry);
  if (!handler) return stop_unhandled(process);

  uint64_t info = for_memory ? process->handler_offset : process->fault_info;
  const uint32_t words[] = {0, OP_HANDLER_HANDLE, process->fault_code, COY_SPLIT(info)};
  struct message message;
  message.control = ICW_WORDS(4);
  message.words = words;
  message.string.length = 0;
  message.cap_count = 2;
  message.caps[0] = null_cap;
  cap_make_full(&message.caps[1], &process->object);
  if (for_memory) message.caps[1].restrictions = PROCESS_RESTART;

  if (!accepts(handler, entry->endpoint) || !deliver_for_kernel(handler, entry, &message))
    return wait_to_send(process, REPORTING, handler, entry->endpoint);
  if (!for_memory) debugger_notice_fault(process->asid, process->fault_code, process->fault_info);
  process->memory_handler = null_cap;
  block(process, STOPPED);
}

static struct process *first_acceptable_sender(struct process *receiver) {
  if (receiver->state != RECEIVING) return NULL;
  for (struct link *link = receiver->senders.next; link != &receiver->senders; link = link->next) {
    struct process *sender = CONTAINER(link, struct process, queue);
    if (accepts(receiver, sender->wanted)) return sender;
  }
  return NULL;
}

/* The kernel makes a waiting sender's call again at once, so senders are served in order. */
void serve_backlog(void) {
  while (!list_empty(&backlog)) {
    struct process *receiver = CONTAINER(backlog.next, struct process, backlog);
    struct process *sender = first_acceptable_sender(receiver);
    if (!sender) {
      list_detach(&receiver->backlog);
      continue;
    }
    bool reporting = sender->state == REPORTING;
    list_remove(&sender->queue);
    make_ready(sender);
    if (reporting) report_fault(sender);
    else invoke(sender);
  }
}
