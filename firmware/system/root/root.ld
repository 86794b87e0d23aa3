/* The head of system.bin: the header that the kernel reads, the root's code, then its data. */
#include <coyotos/defs/coyotos-boot.h>
#include <coyotos/defs/coyotos.h>

ENTRY(root_start)

PHDRS {
  code PT_LOAD FLAGS(5);
  data PT_LOAD FLAGS(6);
}

SECTIONS {
  . = ROOT_CODE_ADDRESS;
  .text : {
    LONG(SYSTEM_IMAGE_MAGIC)
    LONG(SYSTEM_IMAGE_VERSION)
    LONG(ABSOLUTE(root_start))
    LONG(SIZEOF(.text))
    LONG(SIZEOF(.data))
    LONG(SIZEOF(.bss))
    LONG(0)
    *(.text .text.*) *(.rodata .rodata.*)
    . = ALIGN(COYOTOS_PAGE_SIZE);
  } :code
  .data : { *(.data .data.*) . = ALIGN(COYOTOS_PAGE_SIZE); } :data
  .bss : { *(.bss .bss.* COMMON) . = ALIGN(COYOTOS_PAGE_SIZE); } :data
  archive = ROOT_IMAGE_ADDRESS + SIZEOF(.text) + SIZEOF(.data);

  /DISCARD/ : { *(.eh_frame .note.* .comment) }
}
