#include "console.h"
#include "registers.h"

#define PSC(type, offset) ON_CHIP(type, MBAR_PSC0, offset)

enum { BAUD = 115200, DIVISOR = BUS_CLOCK_HZ / (PSC_CLOCKS_PER_BIT * BAUD) };

void console_open(void) {
  ON_CHIP(uint8_t, MBAR_GPIO, GPIO_PAR_PSC0) = PAR_PSC_TXD | PAR_PSC_RXD;
  PSC(uint8_t, PSC_CR) = PSC_CR_RESET_TX;
  PSC(uint8_t, PSC_CR) = PSC_CR_RESET_MR;
  PSC(uint8_t, PSC_MR) = PSC_MR1_NO_PARITY | PSC_MR1_EIGHT_BITS;
  PSC(uint8_t, PSC_MR) = PSC_MR2_ONE_STOP_BIT;
  PSC(uint8_t, PSC_CSR) = PSC_CSR_BUS_CLOCK;
  PSC(uint8_t, PSC_CTUR) = DIVISOR >> 8;
  PSC(uint8_t, PSC_CTLR) = DIVISOR & 0xff;
  PSC(uint8_t, PSC_CR) = PSC_CR_TX_ENABLE;
}

static void put_character(char character) {
  while (!(PSC(uint16_t, PSC_SR) & PSC_SR_TXRDY)) continue;
  PSC(uint8_t, PSC_TB) = character;
}

static void put_text(const char *text) {
  while (*text) put_character(*text++);
}

static void put_number(uint32_t number) {
  if (number >= 10) put_number(number / 10);
  put_character('0' + number % 10);
}

void console_line(const char *text, uint32_t first, uint32_t second) {
  put_text("boot: ");
  for (; *text; text++) {
    if (*text == '%') {
      put_number(first);
      first = second;
    } else {
      put_character(*text);
    }
  }
  put_text("\r\n");
}

void console_drain(void) {
  while (!(PSC(uint16_t, PSC_SR) & PSC_SR_TXEMP)) continue;
}
