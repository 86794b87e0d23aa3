/* What the handlers written in assembly share. */
#ifndef KERNEL_ARCH_ASSEMBLY_H
#define KERNEL_ARCH_ASSEMBLY_H

#include "kernel/arch/cpu.h"
#include <coyotos/defs/coyotos.h>

#define MMU(name) (MEMORY_MAP_MMUBAR_BASE + MMU_##name)

/* The fault status as it lies in the frame's first longword. */
#define STATUS(value) (((value) >> 2) << EXCEPTION_FRAME_FS_HIGH_SHIFT | ((value)&3) << EXCEPTION_FRAME_FS_LOW_SHIFT)
/* The two data misses differ in one bit. */
#define DATA_MISS_MASK (STATUS(15) ^ STATUS(FAULT_STATUS_TLB_MISS_READ ^ FAULT_STATUS_TLB_MISS_WRITE))

/* clang-format off */
	.macro function name
	.globl \name
	.type \name, @function
\name:
	.endm

#endif
