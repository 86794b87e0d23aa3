/* From reset to C: the first four steps of section 8 of the design note. There is no stack until the last. */
#include <coyotos/defs/board.h>
#include <coyotos/defs/boot.h>
#include <coyotos/defs/mcf5485.h>

#define INTC (MEMORY_MAP_MBAR_BASE + MBAR_INTC)
#define SIU (MEMORY_MAP_MBAR_BASE + MBAR_SIU)
#define SDRAMC (MEMORY_MAP_MBAR_BASE + MBAR_SDRAMC)
#define FLEXBUS (MEMORY_MAP_MBAR_BASE + MBAR_FLEXBUS)

/* Drive strength, timings and mode words of the evaluation board's DDR parts. */
#define SDRAM_DRIVE 0x000002aa
#define SDRAM_TIMING_1 0x73711630
#define SDRAM_TIMING_2 0x46770000
#define SDRAM_CONTROL (SDCR_CKE | SDCR_DDR | 0x010b0000)
#define SDRAM_MODE 0x018c0000
#define SDRAM_RESET_DLL 0x04000000

/* 70 ns and 85 ns in clocks of the 50 MHz FlexBus, rounded up. */
#define BOOT_FLASH_WAITS 4
#define CODE_FLASH_WAITS 5

	.macro control register, value
	move.l #\value, %d0
	movec %d0, \register
	.endm

	.macro store address, value
	move.l #\value, %d0
	move.l %d0, \address
	.endm

	/* The mask register goes last, because it makes the select valid. */
	.macro chip_select number, base, size, width, waits=0
	store (FLEXBUS + \number * FLEXBUS_STRIDE + FLEXBUS_CSAR), \base
	store (FLEXBUS + \number * FLEXBUS_STRIDE + FLEXBUS_CSCR), (\waits << CSCR_WS_SHIFT | CSCR_AA | \width)
	store (FLEXBUS + \number * FLEXBUS_STRIDE + FLEXBUS_CSMR), ((\size - 1) & CSMR_MASK | CSMR_V)
	.endm

	.section .vectors, "a"
	.long stack_top, reset
	.rept VECTOR_INTERRUPT - 2
	.long unexpected
	.endr
	.rept INTC_SOURCES
	.long wake
	.endr

	.text
	.globl reset
reset:
	/* Quiesce the hardware. The caches and the TLB stay off throughout. */
	move.w #SR_RESET, %sr
	control %cacr, (CACR_DCINVA | CACR_BCINVA | CACR_ICINVA)
	control %vbr, MEMORY_MAP_BOOT_FLASH_BASE
	control %mbar, MEMORY_MAP_MBAR_BASE
	store (INTC + INTC_IMRL), IMRL_MASK_ALL
	store (MEMORY_MAP_MBAR_BASE + MBAR_SLT0 + SLT_SCR), 0
	store (MEMORY_MAP_MBAR_BASE + MBAR_SLT1 + SLT_SCR), 0
	store (MEMORY_MAP_MBAR_BASE + MBAR_GPT0 + GPT_GMS), 0

	/* Lay out the memory map, SDRAM first. */
	store (SIU + SIU_SDRAMDS), SDRAM_DRIVE
	store (SIU + SIU_CS0CFG), (MEMORY_MAP_SDRAM_BASE | SDRAM_SELECT_SIZE_128M)
	store (SDRAMC + SDRAMC_SDCFG1), SDRAM_TIMING_1
	store (SDRAMC + SDRAMC_SDCFG2), SDRAM_TIMING_2
	store (SDRAMC + SDRAMC_SDCR), (SDRAM_CONTROL | SDCR_MODE_EN | SDCR_IPALL)
	store (SDRAMC + SDRAMC_SDMR), (SDMR_BANK_EXTENDED | SDMR_CMD)
	store (SDRAMC + SDRAMC_SDMR), (SDRAM_MODE | SDRAM_RESET_DLL | SDMR_CMD)
	move.l #200, %d0	/* the DLL locks within 200 memory clocks */
1:	subq.l #1, %d0
	bne 1b
	store (SDRAMC + SDRAMC_SDCR), (SDRAM_CONTROL | SDCR_MODE_EN | SDCR_IPALL)
	store (SDRAMC + SDRAMC_SDCR), (SDRAM_CONTROL | SDCR_MODE_EN | SDCR_IREF)
	store (SDRAMC + SDRAMC_SDCR), (SDRAM_CONTROL | SDCR_MODE_EN | SDCR_IREF)
	store (SDRAMC + SDRAMC_SDMR), (SDRAM_MODE | SDMR_CMD)
	store (SDRAMC + SDRAMC_SDCR), (SDRAM_CONTROL | SDCR_REF | SDCR_DQS_OE)

	chip_select CHIP_SELECT_CODE_FLASH, MEMORY_MAP_CODE_FLASH_BASE, MEMORY_MAP_CODE_FLASH_SIZE, CSCR_PS_16, CODE_FLASH_WAITS
	chip_select CHIP_SELECT_BOOT_FLASH, MEMORY_MAP_BOOT_FLASH_BASE, MEMORY_MAP_BOOT_FLASH_SIZE, CSCR_PS_16, BOOT_FLASH_WAITS
	chip_select CHIP_SELECT_CPLD, MEMORY_MAP_CPLD_BASE, MEMORY_MAP_CPLD_SIZE, CSCR_PS_32
	chip_select CHIP_SELECT_LCD, MEMORY_MAP_LCD_BASE, MEMORY_MAP_LCD_SIZE, CSCR_PS_32
	chip_select CHIP_SELECT_LINK, MEMORY_MAP_LINK_BASE, MEMORY_MAP_LINK_SIZE, CSCR_PS_32

#define SDRAM_REGION (MEMORY_MAP_SDRAM_BASE | ((MEMORY_MAP_SDRAM_SIZE - 1) >> 24 << ACR_MASK_SHIFT) | ACR_ENABLE | ACR_MATCH_SUPERVISOR)
	control %acr0, SDRAM_REGION
	control %acr2, SDRAM_REGION

	/* Initialise the CPLD. Its latch on CS0 is open after reset and stays so until the trampoline. */
	store (MEMORY_MAP_CPLD_BASE + CPLD_LEDS), 0
	store (MEMORY_MAP_CPLD_BASE + CPLD_BOOT_FAILURE), 0
	store (MEMORY_MAP_CPLD_BASE + CPLD_BOOT_STAGE), BOOT_STAGE_BOARD_READY

	/* SRAM0 is the working storage. */
	control %rambar0, (MEMORY_MAP_SRAM0_BASE | RAMBAR_V)
	lea stack_top, %sp
	lea bss_start, %a0
	bra 3f
2:	clr.l (%a0)+
3:	cmp.l #bss_end, %a0
	bne 2b
	jsr boot

/* An interrupt only ends a STOP. It returns with interrupts masked, and the waiting code deals with the device. */
wake:	move.l %d0, -(%sp)
	move.w #SR_RESET, %d0
	move.w %d0, 6(%sp)
	move.l (%sp)+, %d0
	rte

unexpected:
	store (MEMORY_MAP_CPLD_BASE + CPLD_BOOT_STAGE), BOOT_STAGE_PANIC
	halt
	bra unexpected
