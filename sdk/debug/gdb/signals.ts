import type { Stop } from '../../../common/hardware/debug-messages';

/** GDB's own numbers, which are the same on every host. */
export const Signal = {
  INT: 2,
  ILL: 4,
  TRAP: 5,
  ABRT: 6,
  FPE: 8,
  KILL: 9,
  BUS: 10,
  SEGV: 11,
  SYS: 12,
} as const;

export function signalFor({ reason }: Stop): number {
  if (reason === 'STOP_REASON_HALT') return Signal.ABRT;
  return reason === 'STOP_REASON_PAUSE' ? Signal.INT : Signal.TRAP;
}
