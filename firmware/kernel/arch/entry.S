/*
 * Ways into and out of the kernel (design note, section 6). The kernel has one stack, empty whenever
 * a process runs, and never takes an interrupt. Each C handler gets the process that was running and
 * returns the one to run next.
 */
#include "kernel/arch/assembly.h"

#define SR_S_BIT 13

/* What C may change, and the frame above it. */
#define SCRATCH %d0-%d1/%a0-%a1
#define SCRATCH_SIZE 16
#define FRAME SCRATCH_SIZE
#define FRAME_PC (SCRATCH_SIZE + 4)

/* One register makes room for the process's address; the frame then moves there with the rest. */
	.macro save_process
	move.l %a0,-(%sp)
	move.l current,%a0
	movem.l %d0-%d7/%a0-%a6,SAVED_D0(%a0)
	move.l (%sp)+,SAVED_A0(%a0)
	move.l (%sp)+,SAVED_FRAME(%a0)
	move.l (%sp)+,SAVED_PC(%a0)
	move.l %usp,%a1
	move.l %a1,SAVED_A7(%a0)
	.endm

/* Resumes the process in A0. The stack holds one longword, which is lost. */
	.macro resume_process
	move.l SAVED_A7(%a0),%a1
	move.l %a1,%usp
	move.l SAVED_PC(%a0),(%sp)
	move.l SAVED_FRAME(%a0),-(%sp)
	movem.l SAVED_D0(%a0),%d0-%d7/%a0-%a6
	rte
	.endm

/* A trap leaves interrupts on, but none is taken before the first instruction. */
	.macro entry name, handler
	function \name
	move.w #SR_KERNEL,%sr
	save_process
	move.l %a0,-(%sp)
	jsr \handler
	resume_process
	.size \name, . - \name
	.endm

	.text
	entry invoke_cap_entry, syscall_invoke_cap
	entry copy_cap_entry, syscall_copy_cap
	entry yield_entry, syscall_yield
	entry io_load_entry, syscall_io_load
	entry io_store_entry, syscall_io_store
	entry exception_entry, handle_exception

	function resume_on_empty_stack
	lea kernel_stack_top - 4,%sp
	resume_process
	.size resume_on_empty_stack, . - resume_on_empty_stack

/* Runs as a process, in supervisor mode, when no other is ready. */
	function idle_loop
	stop #SR_S
	bra idle_loop
	.size idle_loop, . - idle_loop

/*
 * A TLB miss is refilled here, saving only what C changes. The kernel itself misses when it reads
 * InvokeCap's parameter block.
 */
	function access_error_entry
	move.w #SR_KERNEL,%sr
	lea -SCRATCH_SIZE(%sp),%sp
	movem.l SCRATCH,(%sp)
	move.l FRAME(%sp),%d0
	and.l #DATA_MISS_MASK,%d0
	cmp.l #STATUS(FAULT_STATUS_TLB_MISS_WRITE),%d0
	bne not_data_miss
	move.l MMU(MMUAR),-(%sp)
	move.l translation,%a0		/* refill_data */
refill:
	jsr (%a0)
	tst.b %d0
	beq unmapped
	movem.l 4(%sp),SCRATCH
	lea 4 + SCRATCH_SIZE(%sp),%sp
	rte

not_data_miss:
	move.l FRAME(%sp),%d0
	and.l #STATUS(15),%d0
	move.l FRAME_PC(%sp),%d1
	cmp.l #STATUS(FAULT_STATUS_TLB_MISS_EXTENSION),%d0
	bhi data_fault
	bne 1f
	addq.l #4,%d1			/* The instruction runs on into the next page. */
	and.l #-COYOTOS_PAGE_SIZE,%d1
1:	move.l %d1,-(%sp)
	move.l translation + 4,%a0	/* refill_instruction */
	cmp.l #STATUS(FAULT_STATUS_FETCH_ERROR),%d0
	bne refill
	move.l %d1,fault_address

/* A refill that fails has set fault_address. */
unmapped:
	addq.l #4,%sp
	bra 1f
data_fault:
	move.l MMU(MMUAR),%d1
	move.l %d1,fault_address
1:	move.l FRAME(%sp),%d0
	and.l #SR_S,%d0
	bne kernel_fault
	movem.l (%sp),SCRATCH
	lea SCRATCH_SIZE(%sp),%sp
	bra exception_entry

kernel_fault:
	move.l FRAME_PC(%sp),-(%sp)
	jsr handle_kernel_access_error
	bra resume_on_empty_stack
	.size access_error_entry, . - access_error_entry

/* Comes before the design's own entry when the kernel's heap is mapped through the TLB. */
	function heap_miss_entry
	move.w #SR_KERNEL,%sr
	btst #SR_S_BIT - 8,2(%sp)
	beq 2f
	move.l %d0,-(%sp)
	move.l MMU(MMUAR),%d0
	cmp.l #COYOTOS_USER_TOP,%d0
	bcs 1f
	and.l #KERNEL_PAGE_MASK,%d0
	addq.l #KERNEL_PAGE_TAG,%d0
	move.l %d0,MMU(MMUTR)
	add.l #KERNEL_PAGE_DATA - KERNEL_PAGE_TAG,%d0
	move.l %d0,MMU(MMUDR)
	mov3q.l #TLB_LOAD_DATA,MMU(MMUOR)
	addq.l #1,kernel_miss_count
	move.l (%sp)+,%d0
	rte
1:	move.l (%sp)+,%d0
2:	move.l translation + 8,-(%sp)	/* miss_entry */
	rts
	.size heap_miss_entry, . - heap_miss_entry
