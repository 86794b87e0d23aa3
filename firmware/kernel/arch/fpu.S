/* Moving the FPU's registers to and from a coy_float_regs. */
#include <coyotos/defs/mcf5485.h>

#define FPCR 0
#define FPSR 4
#define FPIAR 8
#define FP0 12

	.text

/* void fpu_save(coy_float_regs *). FSAVE quiets a pending exception, which FPCR and FPSR remember. */
	.globl fpu_save
	.type fpu_save, @function
fpu_save:
	move.l 4(%sp),%a0
	fmove.l %fpcr,FPCR(%a0)
	fmove.l %fpsr,FPSR(%a0)
	fmove.l %fpiar,FPIAR(%a0)
	fsave -FP_FRAME_SIZE(%sp)
	fmovem.d %fp0-%fp7,FP0(%a0)
	rts
	.size fpu_save, . - fpu_save

/* void fpu_load(const coy_float_regs *) */
	.globl fpu_load
	.type fpu_load, @function
fpu_load:
	lea null_frame,%a0
	frestore (%a0)
	move.l 4(%sp),%a0
	fmovem.d FP0(%a0),%fp0-%fp7
	fmove.l FPIAR(%a0),%fpiar
	fmove.l FPSR(%a0),%fpsr
	fmove.l FPCR(%a0),%fpcr
	rts
	.size fpu_load, . - fpu_load

	.section .rodata
	.balign 4
null_frame:
	.space FP_FRAME_SIZE
