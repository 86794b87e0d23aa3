/** How a row names its operands, and the code that reaches them. */
import { Vector } from '../../../common/definitions/mcf5485';
import type { Emitter } from './codegen/emitter';
import * as x from './codegen/expressions';
import type { Value } from './codegen/expressions';
import type { AccessSize } from './host-memory';
import { Mode, modeOf, REGISTER } from './modes';
import { A0 } from './registers';

/** The words of an instruction: constants in the disassembler and the translator. */
export type Words = Pick<Emitter, 'opword' | 'address' | 'extension'>;

/** Modes that no effective-address field selects. */
export const ImpliedMode = {
  /** A value inside the opword. */
  QUICK: 1 << 16,
  /** A branch target. */
  RELATIVE: 1 << 17,
  /** Only for the disassembler, such as `%ccr`. */
  NAMED: 1 << 18,
} as const;

export interface Operand {
  /** The set of modes that it may have. */
  readonly modes: number;
  /** Which of them an opword selects, if there is a choice. */
  readonly select?: (opword: number) => number;
  /** Its register's number, its value if it is quick, or its displacement if it is relative. */
  readonly field: (words: Words) => Value;
  /** Its own size, if that is not the row's. For a relative operand, its extension bytes. */
  readonly size?: number;
  readonly text?: (words: Words) => string;
}

const opwordField =
  (shift: number): Operand['field'] =>
  ({ opword }) =>
    x.field(opword, shift, 3);

/** The effective address in bits 5-0. */
export const effective = (modes: number): Operand => ({ modes, select: modeOf, field: opwordField(0) });

/** MOVE's destination, in bits 11-6 with its halves swapped. */
export const moveDestination = (modes: number): Operand => ({
  modes,
  select: (opword) => modeOf(((opword >> 3) & 0o70) | ((opword >> 9) & 7)),
  field: opwordField(9),
});

export const dataRegister = (shift: number): Operand => ({
  modes: Mode.DATA_REGISTER,
  field: opwordField(shift),
});

export const addressRegister = (shift: number): Operand => ({
  modes: Mode.ADDRESS_REGISTER,
  field: opwordField(shift),
});

export const immediate = (size?: AccessSize): Operand => ({ modes: Mode.IMMEDIATE, field: () => 0, size });

export const quick = (value: (opword: Value) => Value): Operand => ({
  modes: ImpliedMode.QUICK,
  field: ({ opword }) => value(opword),
});

/** A branch displacement in the opword's low byte, or in that many extension bytes. */
export const relative = (size: 0 | 2 | 4): Operand => ({
  modes: ImpliedMode.RELATIVE,
  field: (words) => (size === 0 ? x.signExtend(words.opword, 1) : words.extension(2, size)),
  size,
});

export const named = (text: (words: Words) => string): Operand => ({
  modes: ImpliedMode.NAMED,
  field: () => 0,
  text,
});

/** An operand with its mode decided. Its extension words start `offset` bytes after the opword. */
export interface BoundOperand {
  readonly operand: Operand;
  readonly mode: number;
  readonly size: AccessSize;
  readonly offset: number;
}

export const IndexWord = { LONG: 1 << 11, FULL_FORMAT: 1 << 8, SCALE_SHIFT: 9, REGISTER_SHIFT: 12 } as const;

/** The address of an operand that no register affects. */
export function fixedAddress(words: Words, { operand, mode, offset }: BoundOperand): Value | undefined {
  switch (mode) {
    case ImpliedMode.RELATIVE:
      return x.add(x.add(words.address, 2), operand.field(words));
    case Mode.ABSOLUTE_WORD:
      return words.extension(offset, 2);
    case Mode.ABSOLUTE_LONG:
      return words.extension(offset, 4);
    case Mode.PC_DISPLACEMENT:
      return x.add(x.add(words.address, offset), words.extension(offset, 2));
    default:
      return undefined;
  }
}

/** An operand inside one instruction's semantics. Its address is worked out once, at first use. */
export class Place {
  readonly mode: number;
  readonly size: AccessSize;
  private resolved?: Value;

  constructor(
    private readonly op: Emitter,
    private readonly bound: BoundOperand,
  ) {
    this.mode = bound.mode;
    this.size = bound.size;
  }

  /** The number of its register, counting A0 as 8. */
  get register(): Value {
    const field = this.bound.operand.field(this.op);
    return this.mode === Mode.DATA_REGISTER ? field : x.add(field, A0);
  }

  get address(): Value {
    return (this.resolved ??= this.op.hold(this.computeAddress()));
  }

  /** The same operand, with another size and its address not yet worked out. */
  resized(size: AccessSize): Place {
    return new Place(this.op, { ...this.bound, size });
  }

  /** The value, sign-extended. */
  read(): Value {
    return this.isMemory
      ? this.op.load(this.address, this.size, { signed: true })
      : this.extended(x.signExtend);
  }

  readUnsigned(): Value {
    return this.isMemory ? this.op.load(this.address, this.size) : this.extended(x.zeroExtend);
  }

  /** The value of an operand that `write` will replace. */
  readToModify(): Value {
    return this.isMemory
      ? this.op.load(this.address, this.size, { signed: true, modify: true })
      : this.read();
  }

  /** A data register keeps the part above the size; an address register takes the whole value. */
  write(value: Value): void {
    const { op, size } = this;
    if (this.isMemory) {
      op.store(this.address, size, value);
    } else if (size === 4 || this.mode === Mode.ADDRESS_REGISTER) {
      op.setRegister(this.register, value);
    } else {
      const kept = x.and(op.register(this.register), ~x.sizeMask(size));
      op.setRegister(this.register, x.or(kept, x.zeroExtend(value, size)));
    }
  }

  private get isMemory(): boolean {
    return (this.mode & (REGISTER | Mode.IMMEDIATE | ImpliedMode.QUICK)) === 0;
  }

  private extended(extend: (value: Value, size: number) => Value): Value {
    const { op, bound, size } = this;
    if (this.mode === ImpliedMode.QUICK) return op.hold(bound.operand.field(op));
    const value =
      this.mode === Mode.IMMEDIATE
        ? op.extension(bound.offset, size === 4 ? 4 : 2)
        : op.register(this.register);
    return op.hold(extend(value, size));
  }

  private computeAddress(): Value {
    const { op, bound, size } = this;
    const fixed = fixedAddress(op, bound);
    if (fixed !== undefined) return fixed;
    if (this.mode === Mode.PC_INDEXED) return this.indexed(x.add(op.address, bound.offset));
    const base = op.register(this.register);
    switch (this.mode) {
      case Mode.POSTINCREMENT:
        op.stepRegister(this.register, base, x.add(base, size));
        return base;
      case Mode.PREDECREMENT: {
        const address = op.hold(x.subtract(base, size));
        op.stepRegister(this.register, base, address);
        return address;
      }
      case Mode.DISPLACEMENT:
        return x.add(base, op.extension(bound.offset, 2));
      case Mode.INDEXED:
        return this.indexed(base);
      default:
        return base;
    }
  }

  private indexed(base: Value): Value {
    const { op } = this;
    const word = op.hold(op.extension(this.bound.offset, 2));
    const format = x.and(word, IndexWord.LONG | IndexWord.FULL_FORMAT);
    op.raiseIf(x.notEqual(format, IndexWord.LONG), Vector.ADDRESS_ERROR);
    const index = op.register(x.field(word, IndexWord.REGISTER_SHIFT, 4));
    const scaled = x.shiftLeft(index, x.field(word, IndexWord.SCALE_SHIFT, 2));
    return x.add(x.add(base, scaled), x.signExtend(word, 1));
  }
}
