/* The boot ROM is linked for the boot flash's hole. At reset CS0 answers everywhere, so it runs there at once. */
#include <coyotos/defs/board.h>
#include <coyotos/defs/image.h>

ENTRY(reset)

MEMORY {
    flash (rx) : ORIGIN = MEMORY_MAP_BOOT_FLASH_BASE, LENGTH = BOOT_LAYOUT_ROM_SIZE
    sram0 (rw) : ORIGIN = MEMORY_MAP_SRAM0_BASE, LENGTH = MEMORY_MAP_SRAM_SIZE
}

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) } > flash
    .data : { *(.data .data.*) } > sram0
    .bss (NOLOAD) : { bss_start = .; *(.bss .bss.*) . = ALIGN(4); bss_end = .; } > sram0
    stack_top = ORIGIN(sram0) + LENGTH(sram0);

    ASSERT(SIZEOF(.data) == 0, "nothing initialises the boot ROM's data")
    ASSERT(SIZEOF(.bss) <= 256, "the stack needs the rest of SRAM0")
    /DISCARD/ : { *(.comment .note.*) }
}
