/* Finds the method that an invocation asks for, runs it and sends the reply. */
#include "kernel/methods/request.h"

#define INTERFACE_OF(code) ((code) >> 8)
#define TYPE(name) (1ull << CAP_TYPE_##name)
#define SPACES (TYPE(PAGE) | TYPE(CAP_PAGE) | TYPE(GPT))
#define WINDOWS (TYPE(LOCAL_WINDOW) | TYPE(BACKGROUND_WINDOW))

extern const struct interface memory_interface, space_interface, gpt_interface, window_interface, process_interface,
    endpoint_interface, notice_interface, range_interface, discrim_interface, cap_bits_interface, sleep_interface,
    irq_ctl_interface, irq_wait_interface, kern_log_interface, sys_ctl_interface, sched_ctl_interface, io_interface;

static coy_result get_type(struct request *request) { return answer_wide(request, request->target->type); }

DEFINE_INTERFACE(cap, METHOD(OP_CAP_GET_TYPE, get_type, 0, 0, 0));

/* Each interface, and the types of capability that have it. */
static const struct {
  const struct interface *interface;
  uint64_t types;
} interfaces[] = {
    [INTERFACE_OF(OP_CAP_GET_TYPE)] = {&cap_interface, ~0ull},
    [INTERFACE_OF(OP_MEMORY_REDUCE)] = {&memory_interface, SPACES | WINDOWS},
    [INTERFACE_OF(OP_SPACE_GET_SLOT)] = {&space_interface, SPACES},
    [INTERFACE_OF(OP_GPT_SET_L2V)] = {&gpt_interface, TYPE(GPT)},
    [INTERFACE_OF(OP_WINDOW_GET_OFFSET)] = {&window_interface, WINDOWS},
    [INTERFACE_OF(OP_PROCESS_RESUME)] = {&process_interface, TYPE(PROCESS)},
    [INTERFACE_OF(OP_ENDPOINT_SET_ID)] = {&endpoint_interface, TYPE(ENDPOINT)},
    [INTERFACE_OF(OP_NOTICE_POST)] = {&notice_interface, TYPE(APP_NOTICE)},
    [INTERFACE_OF(OP_RANGE_IDENTIFY)] = {&range_interface, TYPE(RANGE)},
    [INTERFACE_OF(OP_DISCRIM_CLASSIFY)] = {&discrim_interface, TYPE(DISCRIM)},
    [INTERFACE_OF(OP_CAP_BITS_GET)] = {&cap_bits_interface, TYPE(CAP_BITS)},
    [INTERFACE_OF(OP_SLEEP_TILL)] = {&sleep_interface, TYPE(SLEEP)},
    [INTERFACE_OF(OP_IRQ_CTL_BIND)] = {&irq_ctl_interface, TYPE(IRQ_CTL)},
    [INTERFACE_OF(OP_IRQ_WAIT_WAIT)] = {&irq_wait_interface, TYPE(IRQ_WAIT)},
    [INTERFACE_OF(OP_KERN_LOG_LOG)] = {&kern_log_interface, TYPE(KERN_LOG)},
    [INTERFACE_OF(OP_SYS_CTL_HALT)] = {&sys_ctl_interface, TYPE(SYS_CTL)},
    [INTERFACE_OF(OP_SCHED_CTL_GET_SCHEDULE)] = {&sched_ctl_interface, TYPE(SCHED_CTL)},
    [INTERFACE_OF(OP_IO_NARROW)] = {&io_interface, TYPE(IO)},
};

static const struct method *find_method(uint32_t type, uint32_t code) {
  uint32_t number = INTERFACE_OF(code), index = (code & 0xff) - 1;
  if (number >= COUNT_OF(interfaces)) return NULL;
  uint64_t types = interfaces[number].types;
  const struct interface *interface = interfaces[number].interface;
  if (!((uint32_t)(type < 32 ? types : types >> 32) >> type % 32 & 1)) return NULL;
  return index < interface->count && interface->methods[index].run ? &interface->methods[index] : NULL;
}

static coy_result run(struct request *request, const struct message *message) {
  uint32_t words = ICW_WORD_COUNT(message->control), type = request->target->type;
  const struct method *method = words ? find_method(type, message->words[1]) : NULL;
  if (!method) return type ? EXCEPTION_UNKNOWN_REQUEST : EXCEPTION_INVALID_CAP;
  if (request->target->restrictions & method->refused_by) return EXCEPTION_NO_ACCESS;
  if (words <= method->words || (method->caps && message->cap_count <= method->caps)) return EXCEPTION_REQUEST_ERROR;
  if (method->binds_invoker && message->control & ICW_NB) return EXCEPTION_REQUEST_ERROR;
  return method->run(request);
}

coy_result answer_string(struct request *request, const void *bytes, uint32_t length) {
  memcpy(request->result_string, bytes, length);
  request->reply.string = (struct string){NULL, (uint32_t)request->result_string, length};
  return EXCEPTION_OK;
}

/* An invoker that awaits the reply itself is faulted beforehand, so that it loses none of it. */
static bool check_room_for_reply(struct process *invoker) {
  const coy_parameters *wants = &invoker->parameters;
  caploc_t location = wants->receive_caps[0];
  struct walk walk;
  if (invoker->d[0] & ICW_AC && !cap_destination(&walk, invoker, location))
    return process_refuse_call_in_walk(invoker, &walk, location - 1);
  return !wants->receive_bound || check_string(invoker, (uint32_t)wants->receive_pointer,
                                               min(wants->receive_bound, MAX_RESULT_STRING), ACCESS_STORE);
}

/* Whether the reply capability can be elided: it would only lead back to the waiting invoker. */
static bool replies_to_invoker(const struct process *invoker, const struct message *message) {
  if ((invoker->d[0] & (ICW_RC | ICW_RP)) != (ICW_RC | ICW_RP)) return false;
  const struct cap *reply = message->caps;
  uint32_t type = message->cap_count ? cap_type(reply) : CAP_TYPE_NULL;
  return type == CAP_TYPE_NULL || (type == CAP_TYPE_ENDPOINT && endpoint_recipient(reply->endpoint) == invoker);
}

static void finish_reply(struct request *request, coy_result exception) {
  struct message *reply = &request->reply;
  reply->words = request->results;
  if (exception) {
    request->result_count = reply->cap_count = reply->string.length = 0;
    answer_wide(request, exception);
  }
  reply->control = ICW_NB | ICW_WORDS(request->result_count) | (exception ? ICW_EX : 0);
}

void invoke_kernel_object(struct process *invoker, const struct cap *target, struct message *message) {
  uint32_t control = invoker->d[0];
  bool direct = replies_to_invoker(invoker, message);
  if (direct && !check_room_for_reply(invoker)) return;

  struct request request;
  request.invoker = invoker;
  request.target = cap_type(target) ? target : &null_cap;
  request.words = &message->words[2];
  request.caps = &message->caps[1];
  request.string = &message->string;
  request.invoker_replaced = false;
  request.result_count = request.reply.cap_count = request.reply.string.length = 0;
  coy_result exception = run(&request, message);
  if (exception == BLOCKED) return;
  finish_reply(&request, exception);

  if (direct) {
    if (!request.invoker_replaced) reply_to_invoker(invoker, &request.reply);
    return;
  }
  if (!request.invoker_replaced) finish_send(invoker);
  /* A reply to a dead client must not bounce to whatever capability it was returning. */
  bool dead_client = control & ICW_NB && !request.target->type;
  if (!message->cap_count || dead_client) return;
  if (control & ICW_RC) issue_reply_cap(message->caps);
  if (message->caps->type == CAP_TYPE_ENTRY) reply_through(message->caps, &request.reply);
}
