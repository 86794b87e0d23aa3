#include "library.h"

#define ALL_LEDS ((1u << LED_COUNT) - 1)

static int store(uint32_t cpld_register, uint32_t value) {
  return -(int)coy_io_store(CR(LEDS), cpld_register - CPLD_RANGE_LEDS_OFFSET, 4, value);
}

int leds_write(uint32_t lit) { return store(CPLD_LEDS, lit & ALL_LEDS); }

int led_set(unsigned led, bool lit) {
  return led < LED_COUNT ? store(lit ? CPLD_LEDS_SET : CPLD_LEDS_CLEAR, 1u << led) : -EXCEPTION_RANGE_ERROR;
}

int leds_read(void) {
  uint32_t lit;
  TRY_KERNEL(coy_io_load(CR(LEDS), CPLD_LEDS - CPLD_RANGE_LEDS_OFFSET, 4, &lit));
  return lit;
}
