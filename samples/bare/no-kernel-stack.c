/* What "very unhappy" means in the design note (section 6).
 *
 * A TLB miss is an exception, and its frame goes on the supervisor stack. If that stack misses too,
 * the core has a fault on a fault: it halts until reset, and `coylab bare` exits with 126. */
#include "bare.h"

#define VECTORS 0x00100000
#define FRAME 0x00200000
#define PAGE_SIZE 0x2000
#define UNMAPPED_STACK 0x70000000

__attribute__((interrupt_handler)) static void refill(void) {
  uint32_t address = MMU(MMUAR);
  print("refilled the TLB for 0x");
  print_number(address, 16);
  print("\n");
  map_page(address & -PAGE_SIZE, FRAME, MMUDR_SZ_8K);
}

int main(void) {
  REGISTER(uint32_t, VECTORS + 4 * VECTOR_ACCESS_ERROR) = (uint32_t)refill;
  MOVEC(vbr, VECTORS);
  enable_mmu();

  print("a TLB miss, with the stack under an ACR\n");
  REGISTER(uint32_t, 0x40000000) = 1;

  print("a TLB miss, with a stack that misses too\n");
  __asm__ volatile("move.l %%sp,%%a0; move.l %0,%%sp; clr.l (%1); move.l %%a0,%%sp"
                   :
                   : "i"(UNMAPPED_STACK), "a"(0x50000000)
                   : "a0", "cc", "memory");
  print("the core is still running\n");
  return 1;
}
