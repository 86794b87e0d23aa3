/* The vector table and the kernel's first instructions (design note, section 9). */
#include "kernel/arch/cpu.h"
#include <coyotos/defs/coyotos.h>

#define RAMBAR_SUPERVISOR_DATA (RAMBAR_CI | RAMBAR_SC | RAMBAR_UC | RAMBAR_UD | RAMBAR_V)

	.macro set_control register, value
	move.l #\value,%d0
	movec %d0,\register
	.endm

	.macro vector number, handler
	.rept \number - (. - vectors) / 4
	.long exception_entry
	.endr
	.long \handler
	.endm

/* Only a reset reads the first two vectors, so the entry point can take their place. */
	.section .vectors, "ax"
	.globl vectors
vectors:
	jmp (start).l
	.word 0
	vector VECTOR_ACCESS_ERROR, access_error_entry
	vector (VECTOR_TRAP + SYSCALL_INVOKE_CAP), invoke_cap_entry
	vector (VECTOR_TRAP + SYSCALL_COPY_CAP), copy_cap_entry
	vector (VECTOR_TRAP + SYSCALL_YIELD), yield_entry
	vector (VECTOR_TRAP + SYSCALL_IO_LOAD), io_load_entry
	vector (VECTOR_TRAP + SYSCALL_IO_STORE), io_store_entry
	vector (VECTOR_COUNT - 1), exception_entry

	.text
	.type start, @function
start:
	move.w #SR_KERNEL,%sr
	set_control %cacr, (CACR_DCINVA | CACR_ICINVA | CACR_BCINVA | CACR_EUSP)
	set_control %acr2, ACR_SDRAM
	set_control %acr3, 0
	set_control %acr0, ACR_SDRAM
	set_control %acr1, ACR_DEVICES
	set_control %vbr, vectors
	set_control %mbar, MEMORY_MAP_MBAR_BASE
	set_control %mmubar, (MEMORY_MAP_MMUBAR_BASE | MMUBAR_V)
	set_control %rambar0, (MEMORY_MAP_SRAM0_BASE | RAMBAR_SUPERVISOR_DATA)
	set_control %rambar1, (MEMORY_MAP_SRAM1_BASE | RAMBAR_SUPERVISOR_DATA)
	set_control %asid, 0
	lea MEMORY_MAP_MMUBAR_BASE,%a0
	move.l #MMUOR_CA,%d0
	move.l %d0,MMU_MMUOR(%a0)
	mov3q.l #MMUCR_EN,MMU_MMUCR(%a0)
	set_control %cacr, (CACR_KERNEL | CACR_DF)

	lea kernel_stack_top,%sp
	move.l #bss_end,%d0
	sub.l #bss_start,%d0
	move.l %d0,-(%sp)
	pea bss_start
	jsr zero_bytes
	jsr kernel_main
	jmp resume_on_empty_stack
	.size start, . - start
