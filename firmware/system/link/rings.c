#include "rings.h"

#include <string.h>

#define TO_BOARD ((const char *)LINK_SRAM_ADDRESS + LINK_RING_TO_BOARD_OFFSET)
#define TO_HOST ((char *)LINK_SRAM_ADDRESS + LINK_RING_TO_HOST_OFFSET)
#define FRAME_BYTES(length) (LINK_FRAME_HEADER_BYTES + (((length) + 3) & -4))
/* The host is told of room in steps of this size, which leaves it enough for the longest frame. */
#define STEP_BYTES (LINK_RING_SIZE / 4)

/* Each counter as it is here, and as the other side last told it or was told. */
static uint32_t arrived, taken, taken_told;
static uint32_t written, written_told, drained;
static uint32_t bytes_to_drop;

static uint32_t load(uint32_t cpld_register) {
  uint32_t value;
  coy_io_load(LINK_REGISTERS, cpld_register - CPLD_RANGE_LINK_OFFSET, 4, &value);
  return value;
}

static void store(uint32_t cpld_register, uint32_t value) {
  coy_io_store(LINK_REGISTERS, cpld_register - CPLD_RANGE_LINK_OFFSET, 4, value);
}

void rings_init(void) {
  taken = taken_told = load(CPLD_LINK_TO_BOARD_TAIL);
  written = written_told = load(CPLD_LINK_TO_HOST_HEAD);
  drained = load(CPLD_LINK_TO_HOST_TAIL);
  store(CPLD_LINK_IRQ_ENABLE, LINK_IRQ_DATA);
  rings_interrupted();
}

void rings_interrupted(void) {
  store(CPLD_LINK_IRQ_STATUS, LINK_IRQ_DATA);
  arrived = load(CPLD_LINK_TO_BOARD_HEAD);
  coy_irq_notify(LINK_IRQ, NOTICE_LINK_IRQ);
}

static void advance(uint32_t size) {
  taken += size;
  if (taken - taken_told >= STEP_BYTES) store(CPLD_LINK_TO_BOARD_TAIL, taken_told = taken);
}

bool rings_peek(struct frame *frame) {
  for (;;) {
    uint32_t dropped = MIN(bytes_to_drop, arrived - taken);
    bytes_to_drop -= dropped;
    advance(dropped);
    if (arrived - taken < LINK_FRAME_HEADER_BYTES) return false;
    uint32_t header = *(const volatile uint32_t *)(TO_BOARD + taken % LINK_RING_SIZE);
    *frame = (struct frame){header >> LINK_FRAME_TYPE_SHIFT, header & LINK_FRAME_LENGTH_MASK};
    if (frame->length <= LINK_FRAME_MAX_BODY_BYTES) return arrived - taken >= FRAME_BYTES(frame->length);
    bytes_to_drop = FRAME_BYTES(frame->length);
  }
}

void rings_read(size_t offset, void *to, size_t size) {
  size_t at = (taken + LINK_FRAME_HEADER_BYTES + offset) % LINK_RING_SIZE, first = MIN(size, LINK_RING_SIZE - at);
  memcpy(to, TO_BOARD + at, first);
  memcpy((char *)to + first, TO_BOARD, size - first);
}

void rings_consume(const struct frame *frame) { advance(FRAME_BYTES(frame->length)); }

void rings_publish(void) {
  if (written != written_told) store(CPLD_LINK_TO_HOST_HEAD, written_told = written);
}

static bool has_room(size_t size) { return written - drained + size <= LINK_RING_SIZE; }

/* The host reads the ring whatever its clients do, so this wait is short. */
static void await_room(size_t size) {
  if (has_room(size)) return;
  rings_publish();
  drained = load(CPLD_LINK_TO_HOST_TAIL);
  if (has_room(size)) return;
  store(CPLD_LINK_IRQ_ENABLE, LINK_IRQ_SPACE);
  for (;; coy_irq_wait(LINK_IRQ)) {
    store(CPLD_LINK_IRQ_STATUS, LINK_IRQ_SPACE);
    drained = load(CPLD_LINK_TO_HOST_TAIL);
    if (has_room(size)) break;
  }
  store(CPLD_LINK_IRQ_ENABLE, LINK_IRQ_DATA);
}

static uint32_t *word_to_host(uint32_t counter) { return (uint32_t *)(TO_HOST + counter % LINK_RING_SIZE); }

void rings_write(unsigned type, const void *body, size_t length) {
  await_room(FRAME_BYTES(length));
  *word_to_host(written + FRAME_BYTES(length) - 4) = 0;
  *word_to_host(written) = type << LINK_FRAME_TYPE_SHIFT | length;
  size_t at = (written + LINK_FRAME_HEADER_BYTES) % LINK_RING_SIZE, first = MIN(length, LINK_RING_SIZE - at);
  memcpy(TO_HOST + at, body, first);
  memcpy(TO_HOST, (const char *)body + first, length - first);
  written += FRAME_BYTES(length);
  if (written - written_told >= STEP_BYTES) rings_publish();
}
