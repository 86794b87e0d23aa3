#include <coyotos.h>
#include <string.h>

#include "runtime.h"

#define PREFIX "WebAssembly trap: "
/* The greatest address and offset that compiled code leaves to the MMU, and the widest access. */
#define GUARDED_BYTES (2 * WASM_LAYOUT_MEMORY_LIMIT + 8)

/* In the words of the specification's tests. */
static const char *const REASONS[] = {
    [WASM_TRAP_UNREACHABLE] = "unreachable",
    [WASM_TRAP_DIVIDE_BY_ZERO] = "integer divide by zero",
    [WASM_TRAP_INTEGER_OVERFLOW] = "integer overflow",
    [WASM_TRAP_INVALID_CONVERSION] = "invalid conversion to integer",
    [WASM_TRAP_MEMORY_BOUNDS] = "out of bounds memory access",
    [WASM_TRAP_TABLE_BOUNDS] = "out of bounds table access",
    [WASM_TRAP_UNDEFINED_ELEMENT] = "undefined element",
    [WASM_TRAP_UNINITIALIZED_ELEMENT] = "uninitialized element",
    [WASM_TRAP_CALL_TYPE_MISMATCH] = "indirect call type mismatch",
    [WASM_TRAP_STACK_EXHAUSTED] = "call stack exhausted",
};

void (*wasm_on_trap)(const char *reason);

void wasm_trap_at(unsigned reason, const void *pc) {
  if (wasm_on_trap) wasm_on_trap(REASONS[reason]);
  char text[PROGRAM_LIMIT_MAX_REASON_BYTES] = PREFIX;
  program_fail(strcat(text, REASONS[reason]), pc);
}

/* The call may be the last instruction of its function, so the report names an address inside the call. */
HELPER _Noreturn void wasm_trap(unsigned reason) { wasm_trap_at(reason, (const uint16_t *)CALLER - 1); }

static void explain_fault(const struct fault *fault) {
  const void *pc = (const void *)fault->pc;
  if (fault->reason == END_REASON_STACK_OVERFLOW) wasm_trap_at(WASM_TRAP_STACK_EXHAUSTED, pc);
  if (fault->reason == END_REASON_OUT_OF_MEMORY) program_fail("out of memory", pc);
  if (WASM_LAYOUT_MEMORY_TOP - fault->address <= GUARDED_BYTES) wasm_trap_at(WASM_TRAP_MEMORY_BOUNDS, pc);
  program_fail("a fault that is no WebAssembly trap", pc);
}

void wasm_catch_faults(void) { fault_catch(explain_fault); }
