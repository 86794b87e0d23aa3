/* Interrupts for user-mode drivers. A source is unmasked only while somebody waits for it. */
#ifndef KERNEL_IRQ_H
#define KERNEL_IRQ_H

#include "kernel/process.h"

void irq_init(void);
void irq_claim_for_kernel(uint32_t source);
void irq_interrupt(uint32_t source);

/* Gives a source a level. Fails for one that no process may have. The rest need a bound source. */
bool irq_bind(uint32_t source);
void irq_set_enabled(uint32_t source, bool enabled);
/* Takes an interrupt that has come, or else blocks the process and returns false. */
bool irq_take_or_wait(uint32_t source, struct process *process);
void irq_notify(uint32_t source, struct process *process, uint32_t notices);

#endif
