/** Rows of the instruction table that are carried out by TypeScript, and what they may use. */
import type { AccessSize } from './host-memory';
import type { Registers } from './registers';

/**
 * The processor as one instruction sees it. Whatever raises an exception throws, and the changes
 * that `effectiveAddress` made are undone; change all other state after the last access.
 */
export interface Execution {
  /** `registers.pc` is the next word to fetch. Assign it, or call `jump`, to go elsewhere. */
  readonly registers: Registers;
  /** The address of the opword. */
  readonly instructionAddress: number;
  /** The next extension word, unsigned. */
  fetch16(): number;
  /** The next two extension words, signed. */
  fetch32(): number;
  /** The address that a memory mode in the low six bits selects; fetches and steps as it needs. */
  effectiveAddress(field: number, bytes: number): number;
  /** The value of any mode in the low six bits. Longs are signed, others unsigned. */
  readOperand(field: number, size: AccessSize): number;
  /** Stores to a mode in the low six bits. A data register keeps its upper part. */
  writeOperand(field: number, size: AccessSize, value: number): void;
  /** Longs are signed, others unsigned. Addresses may be signed or unsigned. */
  read(address: number, size: AccessSize): number;
  write(address: number, size: AccessSize, value: number): void;
  /** Continues at `target`, or raises an address error if it is odd. */
  jump(target: number): void;
  /** Abandons the instruction and takes an exception that stacks its address. */
  raise(vector: number): never;
  /** Takes an exception once the instruction is complete, stacking `pc` (the next by default). */
  raiseAfter(vector: number, pc?: number): void;
}

/** The words of an instruction, for the disassembler. */
export interface InstructionText {
  /** The address of the opword. */
  readonly address: number;
  /** The next extension word, unsigned. */
  word(): number;
  /** The next two extension words, signed. */
  long(): number;
  /** The mode in the low six bits as GNU as writes it, such as `8(%a0)`. */
  operand(field: number, bytes: number): string;
}

export interface Encoding {
  readonly name: string;
  /** The opword from bit 15 down: 0 and 1 must match, letters name fields, spaces are ignored. */
  readonly bits: string;
  readonly privileged?: boolean;
  /** Rows may share opwords only if one of them says so; that one wins. */
  readonly overrides?: boolean;
}

export interface HostInstruction<Cpu extends Execution = Execution> extends Encoding {
  /** The set of `Mode`s that the low six bits may select, if they are an effective address. */
  readonly modes?: number;
  readonly run: (cpu: Cpu, opword: number) => void;
  /** The whole instruction as GNU as writes it, or undefined if its extension words are invalid. */
  readonly format: (text: InstructionText, opword: number) => string | undefined;
}
