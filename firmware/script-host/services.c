/* The system's services, through the C library, so that C and TypeScript programs speak one protocol. */
#include <coyotos.h>
#include <coyotos/defs/script.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "natives.h"

#define LIMIT_REACHED INT(-SERVICE_ERROR_LIMIT_REACHED)

static void header_to_message(struct ipc_message *message, const uint32_t *header, Value data) {
  message->code = header[IPC_HEADER_CODE];
  memcpy(message->words, header + IPC_HEADER_WORDS, sizeof message->words);
  message->cap = header[IPC_HEADER_SEND_CAP];
  message->data = outgoing;
  message->length = stage_outgoing(data);
}

static void message_to_header(uint32_t *header, const struct ipc_message *message) {
  header[IPC_HEADER_CODE] = message->code;
  memcpy(header + IPC_HEADER_WORDS, message->words, sizeof message->words);
  header[IPC_HEADER_LENGTH] = message->length;
  uint32_t class = CAP_CLASS_NULL;
  coy_discrim_classify(CAP_REG(CR_DISCRIM), message->cap, &class);
  header[IPC_HEADER_HAS_CAP] = class != CAP_CLASS_NULL;
}

static struct ipc_message receiver(const uint32_t *header) {
  return (struct ipc_message){.data = incoming, .capacity = TRANSFER_BYTES, .cap = header[IPC_HEADER_RECEIVE_CAP]};
}

static uint64_t to_deadline(Value nanoseconds) {
  if (nanoseconds == UNDEFINED || wasm_JS_ToFloat64(context, scratch, nanoseconds) < 0) return NO_DEADLINE;
  double time = WASM_AT(double, scratch);
  uint32_t high = time / 0x1p32;
  return (uint64_t)high << 32 | (uint32_t)(time - high * 0x1p32);
}

NATIVE(wait) {
  uint32_t header[IPC_HEADER_SIZE];
  words_from_array(header, arguments[2], IPC_HEADER_SIZE);
  struct ipc_request request = {.message = receiver(header)};
  unsigned events = event_wait(WORD(0), to_deadline(arguments[1]), &request);
  if (events & EVENT_REQUEST) {
    message_to_header(header, &request.message);
    header[IPC_HEADER_SERVICE] = request.service;
    header[IPC_HEADER_REPLY] = request.reply;
    words_to_array(arguments[2], header, IPC_HEADER_SIZE);
  }
  return INT(events);
}

NATIVE(received) { return new_bytes(incoming, WORD(0)); }

NATIVE(read_input) {
  int count = read(STDIN_FILENO, incoming, PROGRAM_LIMIT_MAX_TRANSFER_BYTES);
  return new_bytes(incoming, count > 0 ? count : 0);
}

NATIVE(button_poll) {
  struct button_event event;
  int error = button_poll(&event);
  return INT(error < 0 ? error : (int)event.button | (event.pressed ? BUTTON_EVENT_PRESSED : 0));
}

NATIVE(ipc_serve) {
  char *name = (char *)outgoing;
  return text_to_buffer(name, TRANSFER_BYTES, arguments[0]) ? INT(ipc_serve(name, WORD(1))) : LIMIT_REACHED;
}

NATIVE(ipc_look_up) {
  char *name = (char *)outgoing;
  return text_to_buffer(name, TRANSFER_BYTES, arguments[0]) ? INT(ipc_connect(name, 0, WORD(1))) : LIMIT_REACHED;
}

NATIVE(ipc_call) {
  uint32_t header[IPC_HEADER_SIZE];
  words_from_array(header, arguments[1], IPC_HEADER_SIZE);
  struct ipc_message request, reply = receiver(header);
  header_to_message(&request, header, arguments[2]);
  int error = ipc_call(WORD(0), &request, &reply);
  message_to_header(header, &reply);
  words_to_array(arguments[1], header, IPC_HEADER_SIZE);
  return INT(error);
}

NATIVE(ipc_reply) {
  uint32_t header[IPC_HEADER_SIZE];
  words_from_array(header, arguments[1], IPC_HEADER_SIZE);
  struct ipc_request request = {.reply = WORD(0)};
  struct ipc_message reply;
  header_to_message(&reply, header, arguments[2]);
  ipc_reply(&request, &reply);
  return UNDEFINED;
}

NATIVE(ipc_refuse) {
  struct ipc_request request = {.reply = WORD(0)};
  ipc_refuse(&request, -(int)WORD(1));
  return UNDEFINED;
}

NATIVE(constructor_from_elf) {
  cap_t bank = WORD(0), constructor = WORD(2);
  Span file = array_bytes(arguments[1]);
  void *elf = malloc(file.size + 1);
  if (!elf) return LIMIT_REACHED;
  wasm_copy_out(elf, file.address, file.size);
  int error = constructor_from_elf(bank, elf, file.size, constructor);
  free(elf);
  return INT(error);
}

/* The arguments come as one string, each ended by a zero. */
NATIVE(child_start) {
  struct child_options options = {.grants = WORD(2), .page_limit = WORD(3), .gift = WORD(4)};
  size_t size = stage_outgoing(arguments[1]);
  if (size > PROGRAM_LIMIT_MAX_ARGUMENT_BYTES) return LIMIT_REACHED;
  const char **argv = malloc((size + 1) * sizeof *argv);
  if (!argv) return LIMIT_REACHED;
  const char *text = (const char *)outgoing;
  size_t count = 0;
  for (size_t at = 0; at < size; at += strlen(text + at) + 1) argv[count++] = text + at;
  argv[count] = NULL;
  options.argv = argv;

  struct child child;
  int error = child_start(WORD(0), &options, &child);
  free(argv);
  words_to_array(arguments[5], &child, sizeof child / 4);
  return INT(error);
}

NATIVE(child_kill) {
  struct child child;
  words_from_array(&child, arguments[0], sizeof child / 4);
  return INT(child_kill(&child));
}

NATIVE(child_poll) {
  struct child child;
  struct outcome outcome;
  words_from_array(&child, arguments[0], sizeof child / 4);
  int error = child_poll(&child, &outcome);
  if (error < 0) return INT(error);
  words_to_array(arguments[1], &outcome, offsetof(struct outcome, text) / 4);
  return new_string(outcome.text, strlen(outcome.text));
}

const Native service_natives[] = {
    {"wait", native_wait},
    {"received", native_received},
    {"readInput", native_read_input},
    {"buttonPoll", native_button_poll},
    {"ipcServe", native_ipc_serve},
    {"ipcLookUp", native_ipc_look_up},
    {"ipcCall", native_ipc_call},
    {"ipcReply", native_ipc_reply},
    {"ipcRefuse", native_ipc_refuse},
    {"constructorFromElf", native_constructor_from_elf},
    {"childStart", native_child_start},
    {"childKill", native_child_kill},
    {"childPoll", native_child_poll},
    {0},
};
