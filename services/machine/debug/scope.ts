import { hex } from '../../../common/hex';
import type { Core } from '../cpu/core';
import type { ExceptionEvent } from '../cpu/debug';
import { describeException } from '../cpu/exceptions';

/** Whether the core is running what is being watched: user mode under one ASID, or without one anything. */
export function isInScope({ registers, mmu }: Core, asid: number | undefined): boolean {
  return asid === undefined || (asid === mmu.asid && !registers.supervisor);
}

export function describeEvent({ vector, status, address }: ExceptionEvent): string {
  return describeException(vector, status) + (address === undefined ? '' : ` at ${hex(address)}`);
}
