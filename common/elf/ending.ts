/** Words for the ways in which the board reports that a program went wrong. */
import { Coyotos, FaultCode } from '../definitions/coyotos';
import { LinkLimit, LoadError } from '../definitions/link';
import { EndReason, ProgramLimit } from '../definitions/program';

/** The fields of an ENDED message. */
export interface Ending {
  reason: number;
  code: number;
  address: number;
  text: string;
}

export interface EndDescription {
  /** A few words, such as "divide by zero". */
  kind: string;
  /** The address that was touched, for a memory fault. */
  address?: number;
}

const PRIVILEGE_VECTOR = 8;

const MEMORY_FAULTS: Record<number, string> = {
  [FaultCode.INVALID_DATA_REFERENCE]: 'access to unmapped memory',
  [FaultCode.INVALID_CAP_REFERENCE]: 'capability access to unmapped memory',
  [FaultCode.NO_EXECUTE]: 'execution of non-executable memory',
  [FaultCode.ACCESS_VIOLATION]: 'write to read-only memory',
  [FaultCode.DATA_ACCESS_TYPE_ERROR]: 'data access to a capability page',
  [FaultCode.CAP_ACCESS_TYPE_ERROR]: 'capability access to a data page',
  [FaultCode.MISALIGNED_REFERENCE]: 'misaligned capability address',
  [FaultCode.MALFORMED_SPACE]: 'malformed address space',
};

const OTHER_FAULTS: Record<number, string> = {
  [FaultCode.MALFORMED_SYSCALL]: 'malformed system call',
  [FaultCode.NO_SCHEDULE]: 'no schedule',
  [FaultCode.BREAK_POINT]: 'breakpoint',
  [FaultCode.BAD_OPCODE]: 'illegal instruction',
  [FaultCode.DIV_ZERO]: 'divide by zero',
  [FaultCode.BAD_ALIGN]: 'address error',
  [FaultCode.FP_FAULT]: 'floating-point exception',
  [FaultCode.SYSCALL_ENTRY]: 'trap on system call',
  [FaultCode.SYSCALL_RETURN]: 'trap on system call return',
};

const LOAD_ERRORS: Record<number, string> = {
  [LoadError.BAD_ELF]: 'the file is not a ColdFire executable',
  [LoadError.TOO_MANY_SEGMENTS]: `the program has more than ${ProgramLimit.MAX_SEGMENTS} segments`,
  [LoadError.BAD_ADDRESS]: 'a segment lies at an address that programs cannot use',
  [LoadError.BAD_ENTRY]: 'the entry point is not in an executable segment',
  [LoadError.OVER_QUOTA]: 'the quota of memory or processes is used up',
  [LoadError.TOO_MANY_PROGRAMS]: `the board runs at most ${LinkLimit.MAX_PROGRAMS} programs at once`,
  [LoadError.TOO_MANY_OWNERS]: `the board runs programs of at most ${LinkLimit.MAX_OWNERS} testers at once`,
  [LoadError.ARGUMENTS_TOO_LONG]: `the arguments are longer than ${ProgramLimit.MAX_ARGUMENT_BYTES} bytes`,
  [LoadError.BAD_SEQUENCE]: 'the program did not arrive whole',
};

function describeFault(code: number, address: number): EndDescription {
  if (code === FaultCode.INVALID_DATA_REFERENCE && address >= Coyotos.USER_TOP) {
    return { kind: 'access to kernel memory', address };
  }
  if (code === FaultCode.BAD_OPCODE && address === PRIVILEGE_VECTOR)
    return { kind: 'privileged instruction' };
  if (code in MEMORY_FAULTS) return { kind: MEMORY_FAULTS[code], address };
  return { kind: OTHER_FAULTS[code] ?? `fault ${code}` };
}

/** For every reason but EXITED and KILLED. */
export function describeEnd({ reason, code, address, text }: Ending): EndDescription {
  switch (reason) {
    case EndReason.FAULTED:
      return describeFault(code, address);
    case EndReason.OUT_OF_MEMORY:
      return { kind: 'out of memory', address };
    case EndReason.STACK_OVERFLOW:
      return { kind: 'stack overflow', address };
    case EndReason.FAILED:
      // The program chose this text, and it is shown to people outside the program's own output.
      return { kind: text.replace(/\p{Cc}/gu, ' ').trim() || 'failure' };
    case EndReason.REFUSED:
      return { kind: LOAD_ERRORS[code] ?? `load error ${code}` };
    default:
      return { kind: `unknown ending ${reason}` };
  }
}
