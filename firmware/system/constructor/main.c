#include "constructor.h"

char request_text[PROGRAM_LIMIT_MAX_REASON_BYTES];

/* This server's own bank capability is good for nothing else. */
bool is_bank(cap_t cap) {
  coy_message message = {METHOD(BANK_VERIFY_BANK), CAPS(cap)};
  return coy_call(OWN_BANK, &message) == 0 && message.words[1];
}

static int handle(struct request *request) {
  if (request->kind == BUILDER_ENDPOINT) return builder_handle(request);
  if (request->kind == INSTANCE_ENDPOINT) return instance_handle(request, &instances[request->index]);
  return request->method == METACONSTRUCTOR_CREATE_BUILDER ? builder_create(request) : -EXCEPTION_UNKNOWN_REQUEST;
}

int main(void) { serve(&(struct server){handle, .buffer = request_text, sizeof request_text}); }
