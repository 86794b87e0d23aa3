/* Messages between processes, and those that the kernel sends: replies, notices and faults. */
#ifndef KERNEL_IPC_H
#define KERNEL_IPC_H

#include "kernel/operands.h"

/* A message whose parts have all been found, so that only its receiver can still fault. */
struct message {
  uint32_t control;
  const uint32_t *words; /* From words[1] on. */
  uint32_t cap_count;
  struct cap caps[COYOTOS_MESSAGE_CAPS];
  struct string string;
};

INLINE uint32_t accepted_cap_count(uint32_t control) {
  return control & ICW_AC ? (control >> ICW_LRC_SHIFT & 3) + 1 : 0;
}

/* Receivers whose waiting senders are yet to be tried. */
extern struct link backlog;
void serve_backlog(void);

/* Runs InvokeCap for a ready process, whose parameter block has been read and checked. */
void invoke(struct process *process);
/* Ends the send phase of a ready process's call, and begins its receive phase if it has one. */
void finish_send(struct process *process);
/* Turns an Endpoint capability into the next reply capability. Any other stays as it is. */
void issue_reply_cap(struct cap *cap);

/* A kernel object's answer: to its invoker at once, or without blocking through an Entry. */
void reply_to_invoker(struct process *invoker, const struct message *reply);
void reply_through(const struct cap *entry, const struct message *reply);

void post_notices(struct process *process, uint32_t notices);
/* Sends a ready process's fault to its handler, and stops it. */
void report_fault(struct process *process);

#endif
