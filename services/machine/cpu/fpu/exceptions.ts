// The FPU's status, traps and state frames (MCF548x Reference Manual, section 6.6).
import { FpException, Fpcr, FpFrame, Fpsr, Vector } from '../../../../common/definitions/mcf5485';
import type { Execution } from '../host-instruction';
import { type FpuRegisters, FpuState } from '../registers';

/** Highest priority first. BSUN is never pending: only the branch that raises it traps. */
const TRAPS = [
  { exception: FpException.INAN, vector: Vector.FP_INPUT_NAN },
  { exception: FpException.IDE, vector: Vector.FP_INPUT_DENORMAL },
  { exception: FpException.OPERR, vector: Vector.FP_OPERAND_ERROR },
  { exception: FpException.OVFL, vector: Vector.FP_OVERFLOW },
  { exception: FpException.UNFL, vector: Vector.FP_UNDERFLOW },
  { exception: FpException.DZ, vector: Vector.FP_DIVIDE_BY_ZERO },
  { exception: FpException.INEX, vector: Vector.FP_INEXACT },
];

/** The vector of the enabled exception that FPSR shows, if there is one. */
export function pendingVector(fpu: FpuRegisters): number | undefined {
  const pending = fpu.fpsr & fpu.fpcr & FpException.ALL;
  return pending ? TRAPS.find(({ exception }) => pending & exception)?.vector : undefined;
}

export function trap(cpu: Execution, vector: number): never {
  cpu.registers.fpu.state = FpuState.EXCEPTION;
  cpu.registers.fpu.exceptionVector = vector;
  return cpu.raise(vector);
}

export function trapIfPending(cpu: Execution): void {
  const vector = pendingVector(cpu.registers.fpu);
  if (vector !== undefined) trap(cpu, vector);
}

/** The bits that these exceptions add to FPSR's accrued byte. */
export function accrued(exceptions: number): number {
  const inexact = exceptions & FpException.INEX;
  return (
    (exceptions & (FpException.BSUN | FpException.INAN | FpException.OPERR) ? Fpsr.ACCRUED_IOP : 0) |
    (exceptions & FpException.OVFL ? Fpsr.ACCRUED_OVFL : 0) |
    (exceptions & FpException.UNFL && inexact ? Fpsr.ACCRUED_UNFL : 0) |
    (exceptions & FpException.DZ ? Fpsr.ACCRUED_DZ : 0) |
    (inexact ? Fpsr.ACCRUED_INEX : 0)
  );
}

export function saveState(cpu: Execution, address: number): void {
  const { fpu } = cpu.registers;
  const vector = fpu.state === FpuState.EXCEPTION ? fpu.exceptionVector : pendingVector(fpu);
  let frame = [fpu.fpcr, 0, 0, fpu.fpsr];
  if (vector !== undefined) {
    const header = (FpFrame.EXCP << 24) | ((vector - Vector.FP_BRANCH_UNORDERED) << 16) | fpu.fpcr;
    frame = [header, ...fpu.exceptionOperand, fpu.fpsr];
  } else if (fpu.state !== FpuState.NULL) {
    frame[0] |= FpFrame.IDLE << 24;
  }
  frame.forEach((word, index) => cpu.write(address + 4 * index, 4, word));
  // With the enables gone, a handler may compute without taking its own exception again.
  fpu.fpcr = 0;
  if (fpu.state === FpuState.EXCEPTION) fpu.state = FpuState.IDLE;
}

export function restoreState(cpu: Execution, address: number): void {
  const { fpu } = cpu.registers;
  const header = cpu.read(address, 4);
  const format = header >>> 24;
  // Linux restores the NULL state from a lone longword, so the rest of that frame is not read.
  if (format === FpFrame.NULL) return fpu.reset();
  if (format !== FpFrame.IDLE && format !== FpFrame.EXCP) cpu.raise(Vector.FORMAT_ERROR);
  const [high, low, fpsr] = [4, 8, 12].map((offset) => cpu.read(address + offset, 4));
  fpu.fpcr = header & Fpcr.IMPLEMENTED;
  fpu.fpsr = fpsr & Fpsr.IMPLEMENTED;
  fpu.exceptionOperand.set([high, low]);
  fpu.exceptionVector = Vector.FP_BRANCH_UNORDERED + ((header >> 16) & 7);
  fpu.state = format === FpFrame.EXCP ? FpuState.EXCEPTION : FpuState.IDLE;
}
