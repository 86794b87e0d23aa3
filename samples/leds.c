/* LEDs and buttons through the I/O system calls. Each press of button 0, 1 or 2 toggles that LED; button 3 ends. */
#include <coyotos.h>
#include <stdio.h>

/* A capability covers a range of device registers, and offsets count from its start. */
#define LEDS CAP_REG(CR_LEDS)
#define STATE (CPLD_LEDS - CPLD_RANGE_LEDS_OFFSET)
#define TOGGLE (CPLD_LEDS_TOGGLE - CPLD_RANGE_LEDS_OFFSET)

int main(void) {
  coy_result refusal = coy_io_store(LEDS, STATE, 4, 0x80);
  if (refusal) {
    fprintf(stderr, "cannot drive the LEDs: %s\n", error_name(refusal));
    return 1;
  }
  printf("Without the capability: %s\n", error_name(coy_io_store(CAP_NULL, STATE, 4, 0xff)));
  printf("Press a button (coylab press 0); button 3 ends.\n");

  for (struct button_event event; button_wait(&event) == 0 && event.button != 3;) {
    if (!event.pressed) continue;
    uint32_t lit;
    coy_io_store(LEDS, TOGGLE, 4, 1u << event.button);
    coy_io_load(LEDS, STATE, 4, &lit);
    printf("LEDs: 0x%02x\n", (unsigned)lit);
  }
  return 0;
}
