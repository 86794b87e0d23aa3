/* The boot ROM waits in STOP, so that a board left in recovery costs its host nothing. */
#include "wait.h"
#include "registers.h"
#include "update/platform.h"

enum { TIMER_LEVEL = 1 };

void wait_for_interrupt(uint32_t source) {
  volatile uint32_t *mask = &ON_CHIP(uint32_t, MBAR_INTC, source >= 32 ? INTC_IMRH : INTC_IMRL);
  uint32_t all = source >= 32 ? ~0u : ~(uint32_t)IMRL_MASK_ALL;
  *mask = all & ~(1u << source % 32);
  __asm__ volatile("stop %0" : : "i"(SR_S) : "memory", "cc");
  *mask = all;
}

void platform_wait(uint32_t microseconds) {
  ON_CHIP(uint8_t, MBAR_INTC, INTC_ICR + INTERRUPT_SOURCE_SLT1) = TIMER_LEVEL << ICR_LEVEL_SHIFT;
  ON_CHIP(uint32_t, MBAR_SLT1, SLT_STCNT) = microseconds * (BUS_CLOCK_HZ / 1000000);
  ON_CHIP(uint32_t, MBAR_SLT1, SLT_SCR) = SLT_SCR_TEN | SLT_SCR_IEN;
  wait_for_interrupt(INTERRUPT_SOURCE_SLT1);
  ON_CHIP(uint32_t, MBAR_SLT1, SLT_SCR) = 0;
  ON_CHIP(uint32_t, MBAR_SLT1, SLT_SSR) = SLT_SSR_ST;
  ON_CHIP(uint8_t, MBAR_INTC, INTC_ICR + INTERRUPT_SOURCE_SLT1) = 0;
}
