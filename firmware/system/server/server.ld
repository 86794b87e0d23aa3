/* As libc/program.ld, with a third segment, in the arena, that the root process fills with capability pages. */
#include <coyotos/defs/program.h>

ENTRY(_start)

PHDRS {
  code PT_LOAD FLAGS(5);
  data PT_LOAD FLAGS(6);
  caps PT_LOAD FLAGS(6);
}

SECTIONS {
  .cap_pages LAYOUT_ARENA_BASE (NOLOAD) : { *(.bss.cap_pages) } :caps

  . = LAYOUT_IMAGE_BASE;
  .text : { *(.text .text.*) *(.rodata .rodata.*) } :code
  __init_array_start = .;
  __init_array_end = .;
  __fini_array_start = .;
  __fini_array_end = .;

  . = ALIGN(LAYOUT_PAGE_BYTES);
  .data : { *(.data .data.*) } :data
  .bss : { *(.bss .bss.* COMMON) } :data

  /DISCARD/ : { *(.eh_frame .note.* .comment) }
}
