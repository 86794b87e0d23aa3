#include "link.h"
#include "registers.h"
#include "update/platform.h"
#include "wait.h"
#include <coyotos/defs/link.h>

#define RING_WORD(ring, counter) REGISTER(uint32_t, MEMORY_MAP_LINK_BASE + (ring) + (counter) % LINK_RING_SIZE)

/* Frames are padded to whole words, so the counters that the board moves stay multiples of 4. */
static uint32_t taken, arrived, sent;

void link_open(void) { ON_CHIP(uint8_t, MBAR_EPORT, EPORT_EPIER) = 1 << BOARD_IRQ_LINK_PIN; }

/* Waits until a counter that the host moves is at least `wanted` bytes past `from`, and returns it. */
static uint32_t await_counter(uint32_t counter, uint32_t irq, uint32_t from, uint32_t wanted) {
  CPLD(CPLD_LINK_IRQ_ENABLE) = irq;
  for (;;) {
    CPLD(CPLD_LINK_IRQ_STATUS) = irq;
    uint32_t value = CPLD(counter);
    if (value - from >= wanted) return value;
    wait_for_interrupt(BOARD_IRQ_LINK_PIN);
  }
}

static uint32_t take_word(void) {
  if (arrived - taken < 4) {
    CPLD(CPLD_LINK_TO_BOARD_TAIL) = taken;
    arrived = await_counter(CPLD_LINK_TO_BOARD_HEAD, LINK_IRQ_DATA, taken, 4);
  }
  taken += 4;
  return RING_WORD(LINK_RING_TO_BOARD_OFFSET, taken - 4);
}

uint32_t link_receive(uint32_t *body, uint32_t capacity, uint32_t *length) {
  uint32_t header = take_word(), size = header & LINK_FRAME_LENGTH_MASK;
  for (uint32_t i = 0; i < (size + 3) / 4; i++) {
    uint32_t word = take_word();
    if (size <= capacity) body[i] = word;
  }
  *length = size <= capacity ? size : 0;
  return header >> LINK_FRAME_TYPE_SHIFT;
}

static void put_word(uint32_t word) {
  RING_WORD(LINK_RING_TO_HOST_OFFSET, sent) = word;
  sent += 4;
}

void platform_send(uint32_t type, const uint32_t *words, uint32_t count) {
  await_counter(CPLD_LINK_TO_HOST_TAIL, LINK_IRQ_SPACE, sent - LINK_RING_SIZE, LINK_FRAME_HEADER_BYTES + 4 * count);
  put_word(type << LINK_FRAME_TYPE_SHIFT | 4 * count);
  for (uint32_t i = 0; i < count; i++) put_word(words[i]);
  CPLD(CPLD_LINK_TO_HOST_HEAD) = sent;
}
