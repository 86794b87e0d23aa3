/* `coylab bare` enters here in supervisor mode, with RAM at 0 and the stack at its top. */

#define SEMIHOSTING_EXIT 0
#define SEMIHOSTING_MARKER 0x4e7bf000

        .globl  _start
_start: move.l  %d0, d0_at_reset
        move.l  %d1, d1_at_reset
        jsr     main
        move.l  %d0, %d1
        moveq   #SEMIHOSTING_EXIT, %d0
        .balignw 4, 0x4e71
        nop
        halt
        .long   SEMIHOSTING_MARKER

        .comm   d0_at_reset, 4, 4
        .comm   d1_at_reset, 4, 4
