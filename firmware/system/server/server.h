/* What the system's servers share: their loop, their tables of capabilities and their lists of waiting clients. */
#ifndef SYSTEM_SERVER_H
#define SYSTEM_SERVER_H

#include <coyotos/defs/coyotos-boot.h>
#include <coyotos/defs/system.h>

#include "libc/coyotos/library.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* A variable marked IN_CAP_PAGES lies in capability pages, which the root process supplies. It holds only cap_slots. */
typedef struct {
  _Alignas(COYOTOS_CAP_SIZE) char bytes[COYOTOS_CAP_SIZE];
} cap_slot;
#define IN_CAP_PAGES __attribute__((section(".bss.cap_pages")))
#define CAP_IN(slot) CAP_AT(&(slot))

/* The registers from CR_FIRST_FREE on: four for the request in hand, two for its handler. */
#define CAP_RECEIVED(index) CAP_REG(CR_FIRST_FREE + (index))
#define CAP_RESULT CAP_REG(CR_FIRST_FREE + 4)
#define CAP_WORK CAP_REG(CR_FIRST_FREE + 5)

/* An endpoint's identifier is a kind and an index. Kind 0 is the server's first endpoint, CAP_REQUESTS. */
#define ENDPOINT_ID(kind, index) ((uint64_t)(kind) << 32 | (index))

struct request {
  uint32_t kind, index, payload, method;
  /* What the client left out reads as zero or null. */
  uint32_t words[6];
  cap_t caps[3], caller;
  size_t length;
  bool truncated;
  coy_message *reply;
};

/* A handler gives 0 to send the reply, a negated exception code, or this. */
#define NO_REPLY 1

struct server {
  int (*handle)(struct request *request);
  void (*notice)(uint32_t notices);
  /* For the string of a request. */
  void *buffer;
  size_t capacity;
};

/* Never waits for a client: a reply that its client is not waiting for is dropped. */
_Noreturn void serve(const struct server *server);
/* For a handler that has more to do after replying. It then gives NO_REPLY. */
void reply_now(struct request *request);

/* These add to the reply, and give 0. */
int answer(struct request *request, uint32_t word);
int answer_cap(struct request *request, cap_t cap);
int answer_string(struct request *request, const void *bytes, size_t length);

/*
 * A client's capability may lead back to the client, who need never answer. So it is either checked with is_class
 * before it is called, or only sent to with send_one_way.
 */
bool is_class(cap_t cap, uint32_t class);
void send_one_way(cap_t cap, uint32_t method, uint32_t word);
/* Whether `entry` leads to this server. */
bool is_own_entry(cap_t entry, coy_identity *identity);
/* Makes this server the recipient of an endpoint. */
int adopt_endpoint(cap_t endpoint, uint64_t id);

/* Clients that wait for one thing, in a call or with a notifier. Their capabilities are in a struct waiter_caps. */
#define MAX_WAITERS PROGRAM_LIMIT_MAX_WAITERS
struct waiters {
  uint8_t count, in_call;
};
struct waiter_caps {
  cap_slot caps[MAX_WAITERS];
};

/* Keeps the caller waiting, or else keeps the request's notifier. Gives what the handler is to give. */
int waiters_add(struct waiters *waiters, struct waiter_caps *caps, const struct request *request, bool keep_caller);
/* Has them all ask again. */
void waiters_wake(struct waiters *waiters, struct waiter_caps *caps);

/*
 * The payload of an entry capability that names a slot of a table. Opening the slot again counts up, so that the
 * capabilities of its earlier users die.
 */
#define TICKET_SLOT_BITS 9
#define TICKET_SLOT(ticket) ((ticket) & ((1u << TICKET_SLOT_BITS) - 1))
static inline uint32_t next_ticket(uint32_t ticket, unsigned slot) {
  return (((ticket >> TICKET_SLOT_BITS) + 1) << TICKET_SLOT_BITS ?: 1u << TICKET_SLOT_BITS) | slot;
}
/* Payloads below this are not tickets: they name a server's clients within the system. */
#define FIRST_TICKET (1u << TICKET_SLOT_BITS)
/* Answers with an entry capability to CAP_REQUESTS. */
int answer_entry(struct request *request, uint32_t payload);

#endif
