import { Refusal } from '../../../common/errors';
import {
  type DebugRequest,
  MAX_DEBUG_BYTES,
  MAX_DEBUG_POINTS,
} from '../../../common/hardware/debug-messages';

const MAX_CAPTURES = 4;
const MAX_CAPTURE_BYTES = 256;

function atMost(limit: number, value: number | undefined, what: string): void {
  if (value !== undefined && value > limit)
    throw new Refusal('INVALID_ARGUMENT', `the limit for ${what} is ${limit}`);
}

export function checkLimits({
  readMemory,
  writeMemory,
  disassemble,
  attach,
  resume,
  startTrace,
}: DebugRequest): void {
  atMost(
    MAX_DEBUG_BYTES,
    readMemory?.length ?? (writeMemory ?? disassemble)?.data.length,
    'the bytes of one command',
  );
  atMost(0xff, (attach ?? startTrace)?.asid, 'an ASID');
  for (const list of ['breakpoints', 'watchpoints', 'globalBreakpoints'] as const) {
    atMost(MAX_DEBUG_POINTS, resume?.[list].length, list);
  }
  atMost(MAX_CAPTURES, startTrace?.captures?.length, 'captures');
  for (const { register, length } of startTrace?.captures ?? []) {
    atMost(15, register, "a register's number");
    atMost(MAX_CAPTURE_BYTES, length, 'the bytes of a capture');
  }
}
