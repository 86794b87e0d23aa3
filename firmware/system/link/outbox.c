#include "outbox.h"

#include <string.h>

#include "alarms.h"
#include "rings.h"

#define GATHER_NS 2000000

static struct {
  uint32_t program, stream;
  char bytes[LINK_FRAME_MAX_BODY_BYTES - 8];
} output;
static size_t output_size;

static void write_output(void) {
  if (output_size) rings_write(TO_HOST_OUTPUT, &output, offsetof(typeof(output), bytes) + output_size);
  output_size = 0;
}

void outbox_add_output(uint32_t program, uint32_t stream, const void *bytes, size_t size) {
  if (program != output.program || stream != output.stream || size > sizeof output.bytes - output_size) write_output();
  output.program = program;
  output.stream = stream;
  memcpy(output.bytes + output_size, bytes, size);
  output_size += size;
  alarm_set(ALARM_OUTPUT, GATHER_NS);
}

void outbox_flush(void) {
  write_output();
  rings_publish();
  alarm_cancel(ALARM_OUTPUT);
}

void outbox_send(unsigned type, const void *body, size_t length) {
  write_output();
  rings_write(type, body, length);
  outbox_flush();
}
