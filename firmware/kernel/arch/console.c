/* The kernel's console: PSC0 as a UART, polled, output only. */
#include "kernel/arch/board.h"
#include "kernel/arch/cpu.h"

#define BAUD 115200
#define DIVISOR (BUS_CLOCK_HZ / (PSC_CLOCKS_PER_BIT * BAUD))
#define PSC(name) REGISTER8(ON_CHIP(MBAR_PSC0, PSC_##name))

static uint16_t status(void) { return REGISTER16(ON_CHIP(MBAR_PSC0, PSC_SR)); }

void console_drain(void) {
  /* The bound covers a full FIFO, and a transmitter that was left off. */
  for (uint32_t polls = 0; polls < 1u << 22; polls++) {
    if (!REGISTER16(ON_CHIP(MBAR_PSC0, PSC_TFCNT))) return;
  }
}

void console_init(void) {
  console_drain();
  REGISTER8(ON_CHIP(MBAR_GPIO, GPIO_PAR_PSC0)) = PAR_PSC_TXD | PAR_PSC_RXD;
  REGISTER16(ON_CHIP(MBAR_PSC0, PSC_IMR)) = 0;
  PSC(SICR) = 0;
  PSC(CR) = PSC_CR_RESET_TX;
  PSC(CR) = PSC_CR_RESET_MR;
  PSC(MR) = PSC_MR1_NO_PARITY | PSC_MR1_EIGHT_BITS;
  PSC(MR) = PSC_MR2_ONE_STOP_BIT;
  PSC(CSR) = PSC_CSR_BUS_CLOCK;
  PSC(CTUR) = DIVISOR >> 8;
  PSC(CTLR) = DIVISOR & 0xff;
  PSC(CR) = PSC_CR_TX_ENABLE | PSC_CR_RX_ENABLE;
}

static void put(char character) {
  while (!(status() & PSC_SR_TXRDY)) continue;
  PSC(TB) = character;
}

void console_write(const char *text, size_t length) {
  for (size_t i = 0; i < length; i++) {
    if (text[i] == '\n') put('\r');
    put(text[i]);
  }
}

void console_print(const char *text) {
  for (; *text; text++) console_write(text, 1);
}

void console_print_hex(uint32_t value) {
  console_print("0x");
  for (int shift = 28; shift >= 0; shift -= 4) put("0123456789abcdef"[value >> shift & 15]);
}
