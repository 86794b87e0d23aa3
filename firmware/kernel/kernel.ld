#include <coyotos/defs/coyotos-boot.h>
#include <coyotos/defs/coyotos.h>

ENTRY(vectors)

PHDRS { kernel PT_LOAD; }

SECTIONS {
  . = KERNEL_IMAGE_LOAD_ADDRESS;
  .text : {
    KEEP(*(.vectors))
    ASSERT(ABSOLUTE(.) == KERNEL_DEBUG_ADDRESS, "the debugger's block is out of place");
    KEEP(*(.debugger_block))
    *(.text .text.*)
    *(.rodata .rodata.*)
  } :kernel
  .data ALIGN(COYOTOS_PAGE_SIZE) : { *(.data .data.*) }
  ASSERT(. <= KERNEL_IMAGE_LOAD_ADDRESS + KERNEL_IMAGE_MAX_SIZE, "the kernel is too large")
  .bss ALIGN(16) : {
    bss_start = .;
    *(.bss .bss.*)
    . = ALIGN(16);
    bss_end = .;
    . += 0x2000;
    kernel_stack_top = .;
  }
  ASSERT(. <= SYSTEM_IMAGE_LOAD_ADDRESS, "the kernel's data reaches the system image")
  /DISCARD/ : { *(.comment .note.* .gnu.attributes) }
}
