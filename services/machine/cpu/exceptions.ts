// Exception entry (MCF548x Reference Manual, section 3.8).
import { ExceptionFrame, FaultStatus, Sr, Vector } from '../../../common/definitions/mcf5485';
import { hex } from '../../../common/hex';
import type { VirtualMemory } from '../mmu/virtual-memory';
import { type Registers, SP } from './registers';

function nameOf(names: Record<string, number>, value: number): string | undefined {
  const name = Object.keys(names).find((key) => names[key] === value);
  return name
    ?.toLowerCase()
    .replaceAll('_', ' ')
    .replace(/\b(tlb|fp|pc|sp|[af]$)\b/g, (word) => word.toUpperCase());
}

/** For example "trap #3" or "access error (TLB miss write)". */
export function describeException(vector: number, status: number = FaultStatus.NONE): string {
  if (vector >= Vector.TRAP && vector < Vector.FP_BRANCH_UNORDERED) return `trap #${vector - Vector.TRAP}`;
  if (vector >= Vector.INTERRUPT) return `interrupt ${vector - Vector.INTERRUPT}`;
  const name = nameOf(Vector, vector) ?? `vector ${vector}`;
  return vector === Vector.ACCESS_ERROR ? `${name} (${nameOf(FaultStatus, status) ?? status})` : name;
}

/** The exception that an opword which is no instruction raises. */
export function vectorOfUndefined(opword: number): number {
  const line = opword >> 12;
  if (line === 0xa) return Vector.LINE_A;
  return line === 0xf ? Vector.LINE_F : Vector.ILLEGAL_INSTRUCTION;
}

/**
 * Pushes a frame that holds PC, and goes to the handler. If that faults in turn, it says how.
 * @param level An interrupt's level, or 0.
 */
export function enterException(
  registers: Registers,
  memory: VirtualMemory,
  vector: number,
  status: number,
  level: number,
): string | undefined {
  const { sr } = registers;
  const entered = (sr | Sr.S) & ~Sr.T;
  registers.systemByte = level
    ? (entered & ~(Sr.M | Sr.INTERRUPT_MASK)) | (level << Sr.INTERRUPT_MASK_SHIFT)
    : entered;
  const stack = registers.get(SP);
  const frame = ((stack & ~3) - ExceptionFrame.SIZE) | 0;
  const head =
    ((ExceptionFrame.FORMAT_ALIGNED + (stack & 3)) << ExceptionFrame.FORMAT_SHIFT) |
    ((status >> 2) << ExceptionFrame.FS_HIGH_SHIFT) |
    (vector << ExceptionFrame.VECTOR_SHIFT) |
    ((status & 3) << ExceptionFrame.FS_LOW_SHIFT) |
    sr;
  memory.write((frame + 4) | 0, 4, registers.pc | 0);
  if (!memory.fault) memory.write(frame, 4, head);
  if (memory.fault) return `${describeFault(memory)} while pushing the frame`;
  const handler = memory.read(registers.vbr | (4 * vector), 4);
  if (memory.fault) return `${describeFault(memory)} while reading the vector`;
  if (handler & 1) return `the odd handler address ${hex(handler)}`;
  registers.set(SP, frame);
  registers.pc = handler;
  return undefined;
}

function describeFault({ fault, faultAddress }: VirtualMemory): string {
  return `an ${describeException(Vector.ACCESS_ERROR, fault)} at ${hex(faultAddress)}`;
}
