/* Short scenes that need the host to take part or to see how they end. The host sets `scene`. */
#include "support/root.h"
#include <coyotos/defs/board.h>

#define CPLD (MEMORY_MAP_CPLD_BASE - ROOT_IO_BOARD_BASE)

char scene[16];

static void halt(void) { coy_sys_ctl_halt(SYS_CTL); }
static void reboot(void) { coy_sys_ctl_reboot(SYS_CTL); }
static void fault(void) { WORD(SLOT_ADDRESS(2)) = 0; }

static void button(void) {
  OK(coy_io_store(BOARD_IO, CPLD + CPLD_BUTTON_IRQ_ENABLE, 4, 1));
  say("waiting\n");
  OK(coy_irq_ctl_wait(IRQ_CTL, BOARD_IRQ_BUTTONS_PIN));
  coy_time now;
  OK(coy_sleep_get_time(SLEEP, &now));
  say("pressed after %u ms\n", now.seconds * 1000 + now.microseconds / 1000);
}

/* While this sleeps, the host brings the count of endpoint 0 near its end. */
static void rollover(void) {
  say("waiting\n");
  pause(1000);
  uint32_t lives = 0;
  coy_result result;
  for (; !(result = coy_range_get_cap(RANGE, 0, OBJECT_TYPE_ENDPOINT, SCRATCH)); lives++)
    OK(coy_range_rescind(RANGE, SCRATCH));
  REFUSED(result, ALLOC_COUNT_ROLLOVER);
  say("retired after %u more\n", lives);
}

void run(void) {
  static const struct {
    const char *name;
    void (*play)(void);
  } scenes[] = {{"halt", halt},     {"reboot", reboot},    {"fault", fault},
                {"button", button}, {"rollover", rollover}};
  for (unsigned i = 0; i < COUNT_OF(scenes); i++) {
    if (!strcmp(scene, scenes[i].name)) scenes[i].play();
  }
}
