/* What the bare-metal samples share: the console, and turning the MMU on. */
#ifndef BARE_H
#define BARE_H

#include <coyotos/defs/mcf5485.h>
#include <stdint.h>

/* Where `coylab bare` leaves the on-chip units, and where we put the MMU's registers. */
#define MBAR 0xf0000000
#define MMUBAR 0xf1000000

#define REGISTER(type, address) (*(volatile type *)(address))
#define MMU(name) REGISTER(uint32_t, MMUBAR + MMU_##name)
#define MOVEC(name, value) __asm__ volatile("movec %0,%%" #name : : "d"((uint32_t)(value)) : "memory")

static inline void put_character(char character) {
  while (!(REGISTER(uint16_t, MBAR + MBAR_PSC0 + PSC_SR) & PSC_SR_TXRDY)) continue;
  REGISTER(uint8_t, MBAR + MBAR_PSC0 + PSC_TB) = character;
}

static inline void print(const char *text) {
  while (*text) put_character(*text++);
}

static inline void print_number(uint32_t value, uint32_t base) {
  if (value >= base) print_number(value / base, base);
  put_character("0123456789abcdef"[value % base]);
}

/* RAM and the on-chip units pass through the ACRs, uncached. Every other address needs a TLB entry. */
static inline void enable_mmu(void) {
  const uint32_t uncached = ACR_ENABLE | ACR_MATCH_SUPERVISOR | CACHE_MODE_UNCACHED_PRECISE << ACR_CM_SHIFT;
  const uint32_t first_128_mib = 0x07 << ACR_MASK_SHIFT;
  MOVEC(acr0, MBAR | uncached);
  MOVEC(acr1, first_128_mib | uncached);
  MOVEC(acr2, first_128_mib | uncached);
  MOVEC(mmubar, MMUBAR | MMUBAR_V);
  MMU(MMUOR) = MMUOR_CA;
  MMU(MMUCR) = MMUCR_EN;
}

/* Loads a readable, writable, copyback page into the data TLB. `size` is one of MMUDR_SZ_*. */
static inline void map_page(uint32_t virtual, uint32_t physical, uint32_t size) {
  MMU(MMUTR) = virtual | MMUTR_SG | MMUTR_V;
  MMU(MMUDR) = physical | size | CACHE_MODE_COPYBACK << MMUDR_CM_SHIFT | MMUDR_R | MMUDR_W;
  MMU(MMUOR) = MMUOR_ACC | MMUOR_UAA;
}

#endif
