/* What a debugger outside the board needs in order to read a process's memory. */
#include "kernel/arch/tlb.h"
#include "kernel/process.h"
#include <coyotos/defs/coyotos-boot.h>

const uint32_t debugger_block[] __attribute__((section(".debugger_block"))) = {
    KERNEL_DEBUG_MAGIC,        (uint32_t)asid_owners,       offsetof(struct process, slots[PROCESS_SLOT_ADDRESS_SPACE]),
    offsetof(struct gpt, l2v), offsetof(struct gpt, slots), offsetof(struct frame, mapping),
};
