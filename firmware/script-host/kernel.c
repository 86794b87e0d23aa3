/* The system calls, and the places that capabilities and pages are kept in. */
#include <coyotos.h>
#include <coyotos/syscall.h>
#include <string.h>

#include "natives.h"

/* JavaScript's array is a coy_message, word for word. The string's place is filled in here. */
NATIVE(invoke) {
  coy_message message;
  caploc_t target = WORD(0);
  words_from_array(&message, arguments[1], sizeof message / 4);
  coy_parameters *parameters = &message.parameters;
  parameters->send_length = stage_outgoing(arguments[2]);
  parameters->send_pointer = outgoing;
  parameters->receive_pointer = incoming;
  if (parameters->receive_bound > TRANSFER_BYTES) parameters->receive_bound = TRANSFER_BYTES;
  /* A server does not wait for a missing page. */
  for (size_t at = 0; at < parameters->receive_bound; at += LAYOUT_PAGE_BYTES) incoming[at] = 0;
  if (parameters->receive_bound) incoming[parameters->receive_bound - 1] = 0;

  coy_invoke(target, &message);
  words_to_array(arguments[1], &message, offsetof(coy_message, parameters) / 4);
  size_t length =
      message.received_length < parameters->receive_bound ? message.received_length : parameters->receive_bound;
  return length ? new_bytes(incoming, length) : UNDEFINED;
}

NATIVE(copy_cap) {
  coy_copy_cap(WORD(0), WORD(1));
  return UNDEFINED;
}

NATIVE(yield) {
  coy_yield();
  return UNDEFINED;
}

NATIVE(io_load) {
  uint32_t value;
  coy_result result = coy_io_load(WORD(0), WORD(1), WORD(2), &value);
  return result ? INT(-result) : new_unsigned(value);
}

NATIVE(io_store) { return INT(-coy_io_store(WORD(0), WORD(1), WORD(2), WORD(3))); }

NATIVE(cap_alloc) { return INT(cap_alloc()); }

NATIVE(cap_free) {
  cap_free(WORD(0));
  return UNDEFINED;
}

NATIVE(memory_map) { return INT(memory_map((void *)WORD(0), WORD(1), WORD(2))); }

NATIVE(memory_read) { return new_bytes((const void *)WORD(0), WORD(1)); }

NATIVE(memory_write) {
  void *destination = (void *)WORD(0);
  Span bytes = array_bytes(arguments[1]);
  wasm_copy_out(destination, bytes.address, bytes.size);
  return UNDEFINED;
}

NATIVE(error_name) {
  const char *name = error_name(WORD(0));
  return new_string(name, strlen(name));
}

const Native kernel_natives[] = {
    {"invoke", native_invoke},
    {"copyCap", native_copy_cap},
    {"yield", native_yield},
    {"ioLoad", native_io_load},
    {"ioStore", native_io_store},
    {"capAlloc", native_cap_alloc},
    {"capFree", native_cap_free},
    {"memoryMap", native_memory_map},
    {"memoryRead", native_memory_read},
    {"memoryWrite", native_memory_write},
    {"errorName", native_error_name},
    {0},
};
