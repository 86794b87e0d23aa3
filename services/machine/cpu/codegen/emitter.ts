import type { AccessSize } from '../host-memory';
import type { Body } from './body';
import type { Code, Value } from './expressions';
import type { Flags } from './flags';

export interface LoadOptions {
  signed?: boolean;
  /** The read of a read-modify-write, which must be allowed to write too. */
  modify?: boolean;
}

/**
 * What an instruction's semantics are written against. The interpreter runs them once for each
 * form, with the opword as a variable. The translator runs them for each instruction that it
 * meets, with the opword as a constant, so that fields fold away.
 *
 * An instruction must be restartable: it makes its accesses and checks first, and only then sets
 * registers and flags.
 */
export interface Emitter {
  readonly body: Body;
  readonly opword: Value;
  /** The addresses of this instruction and the next. */
  readonly address: Value;
  readonly next: Value;
  /** The sign-extended word or long that starts `offset` bytes after the opword's address. */
  extension(offset: number, size: 2 | 4): Value;

  /** Evaluates a value here and now, so that it is cheap to use twice. */
  hold(value: Value): Value;
  /** Emits a store to host memory. */
  perform(code: Code): void;
  /** Emits `inside` under a condition that depends on the instruction's own words alone. */
  when(condition: Value, inside: () => void): void;

  /** D0-D7 are 0-7 and A0-A7 are 8-15. */
  register(index: Value): Value;
  setRegister(index: Value, value: Value): void;
  /** Sets a register ahead of an access. A fault puts the old value back. */
  stepRegister(index: Value, from: Value, to: Value): void;

  /** Hold what is worked out from these before calling `setFlags`. */
  readonly flags: Flags;
  setFlags(flags: Flags): void;
  /** X, as 0 or 1. */
  extend(): Value;
  setExtend(value: Value): void;

  load(address: Value, size: AccessSize, options?: LoadOptions): Value;
  store(address: Value, size: AccessSize, value: Value): void;
  /**
   * A host pointer to up to `POINTER_BIAS` guest bytes, for `hostOffset`. If they are not all in
   * one directly reachable granule, the instruction is declined.
   */
  span(address: Value, bytes: Value, write: boolean): Value;

  /** Hands the instruction to its row's `run`. It must have changed nothing, and read only through `span`. */
  declineIf(condition: Value): void;
  /** Abandons the instruction and takes an exception that stacks its address. */
  raiseIf(condition: Value, vector: number): void;
  /** The last thing that an instruction does. The target must be even. */
  jumpIf(condition: Value, target: Value): void;
}
