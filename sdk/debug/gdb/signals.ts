import { Vector } from '../../../common/definitions/mcf5485';
import type { Stop } from '../../../common/hardware/debug-messages';

/** GDB's own numbers, which are the same on every host. */
export const Signal = { INT: 2, ILL: 4, TRAP: 5, ABRT: 6, FPE: 8, KILL: 9, BUS: 10, SEGV: 11 } as const;

const FP_VECTORS = Array.from({ length: 8 }, (_, index) => Vector.FP_BRANCH_UNORDERED + index);
const BAD_OPCODES = [
  Vector.ILLEGAL_INSTRUCTION,
  Vector.PRIVILEGE_VIOLATION,
  Vector.LINE_A,
  Vector.LINE_F,
  Vector.UNSUPPORTED_INSTRUCTION,
];

/** The exceptions that are always a program's fault. An access error may be only a page that is not there yet. */
export const FAULT_SIGNALS = new Map<number, number>([
  [Vector.ADDRESS_ERROR, Signal.BUS],
  [Vector.TRAP + 15, Signal.TRAP],
  ...BAD_OPCODES.map((vector) => [vector, Signal.ILL] as const),
  ...[Vector.DIVIDE_BY_ZERO, ...FP_VECTORS].map((vector) => [vector, Signal.FPE] as const),
]);

export function signalFor({ reason, vector = 0 }: Stop): number {
  if (reason === 'STOP_REASON_EXCEPTION') return FAULT_SIGNALS.get(vector) ?? Signal.SEGV;
  if (reason === 'STOP_REASON_HALT') return Signal.ABRT;
  return reason === 'STOP_REASON_PAUSE' ? Signal.INT : Signal.TRAP;
}
