#include "server.h"

#define SEND (ICW_SP | ICW_NB)
#define RECEIVE (ICW_RP | ICW_ACCEPT_CAPS(4))

static void clear_reply(coy_message *reply) {
  reply->words[0] = 0;
  reply->parameters.send_length = 0;
}

static void unpack(coy_message *message, struct request *request) {
  uint32_t control = message->words[0], words = ICW_WORD_COUNT(control), caps = ICW_CAP_COUNT(control);
  request->kind = message->endpoint_id >> 32;
  request->index = message->endpoint_id;
  request->payload = message->payload;
  request->method = words && !(control & ICW_EX) ? message->words[1] : 0;
#pragma GCC unroll 6
  for (unsigned i = 0; i < COUNT_OF(request->words); i++) request->words[i] = i + 1 < words ? message->words[i + 2] : 0;
#pragma GCC unroll 3
  for (unsigned i = 0; i < COUNT_OF(request->caps); i++)
    request->caps[i] = i + 1 < caps ? CAP_RECEIVED(i + 1) : CAP_NULL;
  request->caller = coy_can_reply(message, CAP_RECEIVED(0)) ? CAP_RECEIVED(0) : CAP_NULL;
  request->length = message->received_length;
  request->truncated = control & ICW_TRUNCATED;
  clear_reply(message);
}

void serve(const struct server *server) {
  coy_message message = {CAPS_INTO(CAP_RECEIVED(0), CAP_RECEIVED(1), CAP_RECEIVED(2), CAP_RECEIVED(3)),
                         STRING_INTO(server->buffer, server->capacity)};
  struct request request = {.reply = &message};
  for (int result = NO_REPLY;;) {
    if (result) clear_reply(&message);
    if (result < 0) {
      message.words[0] = ICW_EX | ICW_WORDS(2);
      message.words[1] = 0;
      message.words[2] = -result;
    }
    message.words[0] |= result == NO_REPLY || !request.caller ? RECEIVE : SEND | RECEIVE;
    coy_invoke(request.caller, &message);
    if (message.endpoint_id == COY_NOTICE_ENDPOINT) {
      if (server->notice) server->notice(message.words[1]);
      result = NO_REPLY;
    } else {
      unpack(&message, &request);
      result = server->handle(&request);
    }
  }
}

void reply_now(struct request *request) {
  request->reply->words[0] |= SEND;
  coy_invoke(request->caller, request->reply);
}

int answer(struct request *request, uint32_t word) {
  uint32_t *words = request->reply->words;
  words[0] += ICW_WORDS(1);
  words[ICW_WORD_COUNT(words[0])] = word;
  return 0;
}

int answer_cap(struct request *request, cap_t cap) {
  uint32_t *control = request->reply->words, count = ICW_CAP_COUNT(*control);
  request->reply->parameters.send_caps[count] = cap;
  *control = count ? *control + (1 << ICW_LSC_SHIFT) : *control | ICW_SC;
  return 0;
}

int answer_string(struct request *request, const void *bytes, size_t length) {
  request->reply->parameters.send_pointer = bytes;
  request->reply->parameters.send_length = length;
  return 0;
}

int answer_entry(struct request *request, uint32_t payload) {
  TRY_KERNEL(coy_endpoint_make_entry(CAP_REQUESTS, payload, CAP_RESULT));
  return answer_cap(request, CAP_RESULT);
}

bool is_class(cap_t cap, uint32_t class) {
  uint32_t actual;
  coy_discrim_classify(CR(DISCRIM), cap, &actual);
  return actual == class;
}

void send_one_way(cap_t cap, uint32_t method, uint32_t word) {
  coy_invoke(cap, &(coy_message){.words = {SEND | ICW_WORDS(2), method, word}});
}

bool is_own_entry(cap_t entry, coy_identity *identity) {
  coy_process_identify_entry(CR(SELF), entry, identity);
  return identity->is_me;
}

int adopt_endpoint(cap_t endpoint, uint64_t id) {
  TRY_KERNEL(coy_endpoint_set_id(endpoint, id));
  return -(int)coy_endpoint_set_recipient(endpoint, CR(SELF));
}
