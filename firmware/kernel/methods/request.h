/*
 * Invocations of kernel objects. A method refuses, blocks or faults before it changes anything;
 * once it has changed something it returns EXCEPTION_OK.
 */
#ifndef KERNEL_METHODS_REQUEST_H
#define KERNEL_METHODS_REQUEST_H

#include "kernel/ipc.h"
#include <coyotos/defs/coyotos-ops.h>

/* Not an exception: the method has blocked its invoker, who will ask again. */
#define BLOCKED (~0u)
/* No method returns a longer string. */
#define MAX_RESULT_STRING sizeof(coy_float_regs)

struct request {
  struct process *invoker;
  const struct cap *target;
  const uint32_t *words;  /* The arguments, after the request code. */
  const struct cap *caps; /* The arguments, after the reply slot. */
  const struct string *string;
  bool invoker_replaced; /* Destroyed, or given new registers: its call ends here. */

  struct message reply;
  uint32_t result_count;
  uint32_t results[COYOTOS_MESSAGE_WORDS];
  uint32_t result_string[MAX_RESULT_STRING / 4];
};

struct method {
  coy_result (*run)(struct request *request);
  uint8_t words, caps; /* How many arguments it needs. */
  uint8_t refused_by;  /* Restrictions of the invoked capability that mean NoAccess. */
  /*
   * It blocks its invoker or arranges to wake it. A non-blocking send may not: that is how a server
   * replies, through whatever capability its client chose.
   */
  bool binds_invoker;
};

struct interface {
  const struct method *methods;
  uint32_t count;
};

/* A row of an interface's table of methods. */
#define METHOD(code, ...) [((code)&0xff) - 1] = {__VA_ARGS__, false}
#define WAITING_METHOD(code, run, words) [((code)&0xff) - 1] = {run, words, 0, 0, true}
#define DEFINE_INTERFACE(name, ...)                            \
  static const struct method name##_methods[] = {__VA_ARGS__}; \
  const struct interface name##_interface = {name##_methods, COUNT_OF(name##_methods)}

void invoke_kernel_object(struct process *invoker, const struct cap *target, struct message *message);

INLINE uint64_t wide_argument(const struct request *request, uint32_t index) {
  return join(request->words[index], request->words[index + 1]);
}

/* These add to the reply. They return EXCEPTION_OK, so that a method can end with one. */
INLINE coy_result answer(struct request *request, uint32_t word) {
  request->results[++request->result_count] = word;
  return EXCEPTION_OK;
}

INLINE coy_result answer_wide(struct request *request, uint64_t value) {
  answer(request, value >> 32);
  return answer(request, value);
}

coy_result answer_string(struct request *request, const void *bytes, uint32_t length);

/* Makes the reply carry a capability, and returns the place to build it in. */
INLINE struct cap *result_cap(struct request *request) {
  request->reply.cap_count = 1;
  return request->reply.caps;
}

INLINE coy_result answer_cap(struct request *request, const struct cap *cap) {
  *result_cap(request) = *cap;
  return EXCEPTION_OK;
}

#endif
