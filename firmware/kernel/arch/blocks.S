/* Clearing and copying memory, 44 bytes to an instruction. ColdFire takes any alignment. */
#define BLOCK %d1-%d7/%a2-%a5
#define BLOCK_SIZE 44
#define SAVED %d2-%d7/%a2-%a5
#define SAVED_SIZE 40

	.text

/* void zero_bytes(void *block, size_t size) */
	.globl zero_bytes
	.type zero_bytes, @function
zero_bytes:
	move.l 4(%sp),%a0
	move.l 8(%sp),%d0
	lea -SAVED_SIZE(%sp),%sp
	movem.l SAVED,(%sp)
	lea zeros,%a1
	movem.l (%a1),BLOCK
	bra 2f
1:	.irp index, 0, 1, 2, 3, 4, 5, 6, 7
	movem.l BLOCK,\index * BLOCK_SIZE(%a0)
	.endr
	lea 8 * BLOCK_SIZE(%a0),%a0
2:	sub.l #8 * BLOCK_SIZE,%d0
	bcc 1b
	add.l #8 * BLOCK_SIZE,%d0
	bra 4f
3:	clr.l (%a0)+
4:	subq.l #4,%d0
	bcc 3b
	addq.l #4,%d0
	beq 6f
5:	clr.b (%a0)+
	subq.l #1,%d0
	bne 5b
6:	movem.l (%sp),SAVED
	lea SAVED_SIZE(%sp),%sp
	rts
	.size zero_bytes, . - zero_bytes

/* void *memcpy(void *to, const void *from, size_t size) */
	.globl memcpy
	.type memcpy, @function
memcpy:
	move.l 4(%sp),%a0
	move.l 8(%sp),%a1
	move.l 12(%sp),%d0
	lea -SAVED_SIZE(%sp),%sp
	movem.l SAVED,(%sp)
	bra 2f
1:	.irp index, 0, 1
	movem.l \index * BLOCK_SIZE(%a1),BLOCK
	movem.l BLOCK,\index * BLOCK_SIZE(%a0)
	.endr
	lea 2 * BLOCK_SIZE(%a0),%a0
	lea 2 * BLOCK_SIZE(%a1),%a1
2:	sub.l #2 * BLOCK_SIZE,%d0
	bcc 1b
	add.l #2 * BLOCK_SIZE,%d0
	bra 4f
3:	move.l (%a1)+,(%a0)+
4:	subq.l #4,%d0
	bcc 3b
	addq.l #4,%d0
	beq 6f
5:	move.b (%a1)+,(%a0)+
	subq.l #1,%d0
	bne 5b
6:	movem.l (%sp),SAVED
	lea SAVED_SIZE(%sp),%sp
	move.l 4(%sp),%d0
	move.l %d0,%a0
	rts
	.size memcpy, . - memcpy

	.section .rodata
	.balign 4
zeros:	.space BLOCK_SIZE
