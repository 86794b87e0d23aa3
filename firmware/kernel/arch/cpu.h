/* The core's control registers, and the layout that assembly and C must agree on. */
#ifndef KERNEL_ARCH_CPU_H
#define KERNEL_ARCH_CPU_H

#include <coyotos/defs/board.h>
#include <coyotos/defs/mcf5485.h>

/* Offsets in struct process, checked in context.c. */
#define SAVED_D0 8
#define SAVED_A0 40
#define SAVED_A7 68
#define SAVED_FRAME 72
#define SAVED_PC 76

#define SR_KERNEL (SR_S | SR_INTERRUPT_MASK)

/*
 * Both caches are on, and all that is cached is write-through: SDRAM is always up to date, so
 * making new code visible takes no more than invalidating the instruction cache.
 */
#define CACR_KERNEL \
  (CACR_DEC | CACR_DESB | CACHE_MODE_UNCACHED_PRECISE << CACR_DDCM_SHIFT | CACR_BEC | CACR_IEC | CACR_EUSP)

/* An ACR that only the supervisor matches. `ignored` masks the top byte of the address. */
#define KERNEL_ACR(base, ignored, cache_mode) \
  ((base) | (ignored) << ACR_MASK_SHIFT | ACR_ENABLE | ACR_MATCH_SUPERVISOR | (cache_mode) << ACR_CM_SHIFT)
#define ACR_SDRAM KERNEL_ACR(MEMORY_MAP_SDRAM_BASE, 0x07, CACHE_MODE_WRITE_THROUGH)
/* Everything from SDRAM up; ACR0 comes first and takes SDRAM itself. */
#define ACR_DEVICES KERNEL_ACR(MEMORY_MAP_SDRAM_BASE, 0x3f, CACHE_MODE_UNCACHED_PRECISE)

/* A TLB entry for 1 MiB of the kernel's memory, less the address. */
#define KERNEL_PAGE_MASK 0xfff00000
#define KERNEL_PAGE_TAG (MMUTR_SG | MMUTR_V)
#define KERNEL_PAGE_DATA (MMUDR_SZ_1M | MMUDR_SP | MMUDR_R | MMUDR_W)

#define TLB_LOAD_DATA (MMUOR_ACC | MMUOR_UAA)
#define TLB_LOAD_INSTRUCTION (MMUOR_ITLB | MMUOR_ACC | MMUOR_UAA)

#ifndef __ASSEMBLER__
#include "kernel/base.h"

#define MOVEC(name, value) __asm__ volatile("movec %0,%%" #name : : "r"(value) : "memory")

#define REGISTER8(address) (*(volatile uint8_t *)(address))
#define REGISTER16(address) (*(volatile uint16_t *)(address))
#define REGISTER32(address) (*(volatile uint32_t *)(address))
#define ON_CHIP(unit, offset) (MEMORY_MAP_MBAR_BASE + (unit) + (offset))
#define MMU(name) REGISTER32(MEMORY_MAP_MMUBAR_BASE + MMU_##name)

extern void (*vectors[])(void);
/* What CACR holds now; it cannot be read. */
extern uint32_t cacr;

INLINE void invalidate_instruction_cache(void) { MOVEC(cacr, cacr | CACR_ICINVA | CACR_BCINVA); }
#endif

#endif
