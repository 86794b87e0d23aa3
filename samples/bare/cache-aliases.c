/* Why Coyotos has 8 KiB pages (design note, sections 3 and 5). Run it with --caches.
 *
 * Virtual address bits 12-4 choose the cache set. With 4 KiB pages, bit 12 is part of the page
 * number: it is the page's colour. Two mappings of one frame that differ in colour use different
 * sets, and so each has its own copy of the data. */
#include "bare.h"

#define FRAME 0x00200000

static void flush_data_cache(void) {
  for (uint32_t set = 0; set < CACHE_SETS; set++)
    for (uint32_t way = 0; way < CACHE_WAYS; way++)
      __asm__ volatile("cpushl %%dc,(%0)" : : "a"(set * CACHE_LINE_SIZE + way) : "memory");
}

static void compare(const char *what, uint32_t first, uint32_t second) {
  print(what);
  print(REGISTER(uint32_t, first) == REGISTER(uint32_t, second) ? ": coherent\n" : ": INCOHERENT\n");
}

/* Maps the frame twice, loads it through the second mapping, then changes it through the first. */
static void try_aliases(const char *what, uint32_t first, uint32_t second, uint32_t page_size) {
  flush_data_cache();
  map_page(first, FRAME, page_size);
  map_page(second, FRAME, page_size);
  REGISTER(uint32_t, first) = REGISTER(uint32_t, second) + 1;
  compare(what, first, second);
}

int main(void) {
  enable_mmu();
  MOVEC(cacr, CACR_DCINVA);
  MOVEC(cacr, CACR_DEC);

  try_aliases("4 KiB pages of the same colour", 0x40000000, 0x40002000, MMUDR_SZ_4K);
  try_aliases("4 KiB pages of different colours", 0x50000000, 0x50001000, MMUDR_SZ_4K);
  flush_data_cache();
  compare("the same two after a flush", 0x50000000, 0x50001000);
  try_aliases("8 KiB pages, which have no colour", 0x60000000, 0x60002000, MMUDR_SZ_8K);
  return 0;
}
