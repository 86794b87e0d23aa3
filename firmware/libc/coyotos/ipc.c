/* Calling and serving by name. All of a program's names lead to one endpoint, with the service as the payload. */
#include <string.h>

#include "library.h"
#include "../time/units.h"

#define LOOK_UP_PAUSE_MS 5

static int service_count;
static bool has_endpoint, brought_cap;
static bool reply_in_use[PROGRAM_LIMIT_MAX_OPEN_REQUESTS];

bool coy_is_serving(void) { return has_endpoint; }
bool coy_brought_cap(void) { return brought_cap; }

static cap_t reply_place(unsigned index) { return CAP_AT(LAYOUT_CAPABILITY_PAGES + index * COYOTOS_CAP_SIZE); }

static int open_endpoint(void) {
  TRY(coy_map_cap_page(LAYOUT_CAPABILITY_PAGES, CR(OPEN_REQUESTS)));
  TRY(bank_alloc(OWN_BANK, OBJECT_TYPE_ENDPOINT, CAP_REQUESTS));
  TRY_KERNEL(coy_endpoint_set_id(CAP_REQUESTS, ENDPOINT_ID_REQUESTS));
  TRY_KERNEL(coy_endpoint_set_recipient(CAP_REQUESTS, CR(SELF)));
  has_endpoint = true;
  return 0;
}

/* Long enough for the name service to refuse, short enough to send. */
static size_t name_length(const char *name) { return strnlen(name, IPC_MAX_BYTES); }

int ipc_serve(const char *name, bool shared) {
  if (!has_endpoint) TRY(open_endpoint());
  TRY_KERNEL(coy_endpoint_make_entry(CAP_REQUESTS, service_count, CAP_SPARE));
  TRY(CALL(CR(NAMES), METHOD(NAMES_REGISTER, shared), CAPS(CAP_SPARE), STRING(name, name_length(name))));
  return service_count++;
}

int ipc_connect(const char *name, uint32_t timeout_ms, cap_t server) {
  for (uint64_t deadline = clock_ns() + timeout_ms * NS_PER_MS;; sleep_ms(LOOK_UP_PAUSE_MS)) {
    int result = CALL(CR(NAMES), METHOD(NAMES_LOOK_UP), STRING(name, name_length(name)), CAPS_INTO(server));
    if (result != -SERVICE_ERROR_NO_SUCH_NAME || clock_ns() >= deadline) return result;
  }
}

static void pack(coy_message *message, const struct ipc_message *from) {
  message->words[1] = from->code;
  for (int index = 0; index < IPC_WORDS; index++) message->words[2 + index] = from->words[index];
  message->parameters.send_pointer = from->data;
  message->parameters.send_length = MIN(from->length, IPC_MAX_BYTES);
}

static void offer_buffer(coy_message *message, const struct ipc_message *into) {
  message->parameters.receive_pointer = into->data;
  message->parameters.receive_bound = MIN(into->capacity, IPC_MAX_BYTES);
}

/* What the sender left out reads as zero or null. */
static void unpack(const coy_message *message, struct ipc_message *into, unsigned cap_index) {
  unsigned count = ICW_WORD_COUNT(message->words[0]);
  into->code = count ? message->words[1] : 0;
  for (unsigned index = 0; index < IPC_WORDS; index++)
    into->words[index] = 2 + index <= count ? message->words[2 + index] : 0;
  into->length = message->received_length;
  brought_cap = ICW_CAP_COUNT(message->words[0]) > cap_index;
  if (into->cap && !brought_cap) coy_copy_cap(CAP_NULL, into->cap);
}

int ipc_call(cap_t server, const struct ipc_message *request, struct ipc_message *reply) {
  if (request->length > IPC_MAX_BYTES) return -SERVICE_ERROR_LIMIT_REACHED;
  coy_message message = {CAPS(request->cap), CAPS_INTO(reply ? reply->cap : CAP_NULL)};
  pack(&message, request);
  if (reply) offer_buffer(&message, reply);
  TRY(coy_call_waiting(server, &message));
  if (reply) unpack(&message, reply, 0);
  return 0;
}

unsigned coy_receive(struct ipc_request *request) {
  bool *unused = request && has_endpoint ? memchr(reply_in_use, false, sizeof reply_in_use) : NULL;
  cap_t reply = unused ? reply_place(unused - reply_in_use) : CAP_SPARE;
  coy_message message = {.words = {ICW_RP | ICW_ACCEPT_CAPS(2)},
                         CAPS_INTO(reply, unused ? request->message.cap : CAP_NULL)};
  if (unused) offer_buffer(&message, &request->message);
  coy_invoke(CAP_NULL, &message);
  if (message.endpoint_id == COY_NOTICE_ENDPOINT) return message.words[1] & ~EVENT_REQUEST;

  if (!coy_can_reply(&message, reply)) coy_copy_cap(CAP_NULL, reply);
  if (!unused) {
    coy_send_exception(reply, SERVICE_ERROR_BUSY);
    return 0;
  }
  *unused = true;
  unpack(&message, &request->message, 1);
  request->service = message.payload;
  request->reply = reply;
  return EVENT_REQUEST;
}

static void close_request(struct ipc_request *request) {
  size_t index = (request->reply - reply_place(0)) / COYOTOS_CAP_SIZE;
  if (index < PROGRAM_LIMIT_MAX_OPEN_REQUESTS) reply_in_use[index] = false;
  request->reply = CAP_NULL;
}

void ipc_reply(struct ipc_request *request, const struct ipc_message *reply) {
  coy_message message = {.words = {ICW_SP | ICW_NB | ICW_WORDS(7)}};
  if (reply) pack(&message, reply);
  if (reply && reply->cap) {
    message.words[0] |= ICW_SEND_CAPS(1);
    message.parameters.send_caps[0] = reply->cap;
  }
  coy_invoke(request->reply, &message);
  close_request(request);
}

void ipc_refuse(struct ipc_request *request, int error) {
  coy_send_exception(request->reply, error < 0 ? -error : error);
  close_request(request);
}
