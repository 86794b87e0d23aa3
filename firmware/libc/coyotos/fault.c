#include "library.h"

static void (*fault_handler)(const struct fault *fault);
static char handler_stack[PAGE_BYTES] __attribute__((aligned(PAGE_BYTES)));

void coy_fault_entry(void);

static __attribute__((used)) _Noreturn void run_handler(struct fault fault) {
  fault_handler(&fault);
  program_fail("a fault handler returned", (void *)fault.pc);
}

/* The four registers, pushed in order, are the structure. */
__asm__(".pushsection .text.coy_fault_entry, \"ax\"\n"
        "coy_fault_entry:\n"
        "  lea -16(%sp), %sp\n"
        "  movem.l %d0-%d1/%a0-%a1, (%sp)\n"
        "  jsr run_handler\n"
        ".popsection");

int fault_catch(void (*handler)(const struct fault *fault)) {
  fault_handler = handler;
  /* The fault may be that there is no memory left to fill this page with. */
  *(volatile char *)handler_stack = 0;
  uintptr_t entry = handler ? (uintptr_t)coy_fault_entry : 0;
  return CALL(CR(RUNTIME), METHOD(RUNTIME_CATCH_FAULT, entry, (uintptr_t)handler_stack + sizeof handler_stack));
}
