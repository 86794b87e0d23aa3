/* The second-level TLB's table, which C fills and soft-tlb-hit.S reads. */
#ifndef KERNEL_SPACE_DESIGN_SOFT_TLB_H
#define KERNEL_SPACE_DESIGN_SOFT_TLB_H

/* An entry is MMUTR and MMUDR. Its index is the top bits of MMUTR times the multiplier. */
#define SOFT_TLB_ENTRY_SIZE 8
#define SOFT_TLB_INDEX_BITS 13
/* Its low 19 bits are 2^19 / the golden ratio, which spreads runs of pages evenly. */
#define SOFT_TLB_MULTIPLIER 0x9e34f1bb

#endif
