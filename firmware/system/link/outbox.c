#include "outbox.h"

#include <string.h>

#include "rings.h"

#define GATHER_NS 2000000

static struct {
  uint32_t program, stream;
  char bytes[LINK_FRAME_MAX_BODY_BYTES - 8];
} output;
static size_t output_size;
static bool alarm_set;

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
  if (!alarm_set) coy_sleep_set_alarm(CR(SLEEP), coy_time_from_ns(clock_ns() + GATHER_NS), NOTICE_OUTPUT_DUE);
  alarm_set = true;
}

void outbox_flush(void) {
  write_output();
  rings_publish();
  if (alarm_set) coy_sleep_set_alarm(CR(SLEEP), (coy_time){0}, 0);
  alarm_set = false;
}

void outbox_send(unsigned type, const void *body, size_t length) {
  write_output();
  rings_write(type, body, length);
  outbox_flush();
}
