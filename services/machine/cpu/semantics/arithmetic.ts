import { Vector } from '../../../../common/definitions/mcf5485';
import type { Emitter } from '../codegen/emitter';
import * as x from '../codegen/expressions';
import type { Value } from '../codegen/expressions';
import {
  carryOf,
  comparisonFlags,
  explicitFlags,
  type Flags,
  overflowOf,
  resultFlags,
  sumFlags,
} from '../codegen/flags';
import { secondWord, type Semantics } from '../instruction';
import type { Place } from '../operands';
import { setResult } from './moves';

const MOST_NEGATIVE = 1 << 31;
/** In the second word of a long multiply or divide. */
export const SIGNED_OPERATION = 1 << 11;

function finish(op: Emitter, destination: Place, result: Value, flags: Flags): void {
  destination.write(result);
  op.setFlags(flags);
  op.setExtend(carryOf(flags));
}

export const add: Semantics = (op, source, destination) => {
  const addend = source.read();
  const sum = op.hold(x.add(destination.readToModify(), addend));
  finish(op, destination, sum, sumFlags(sum, addend));
};

function setDifference(op: Emitter, destination: Place, left: Value, right: Value): void {
  const difference = op.hold(x.subtract(left, right));
  finish(op, destination, difference, comparisonFlags(left, right, difference));
}

export const subtract: Semantics = (op, source, destination) => {
  const right = source.read();
  setDifference(op, destination, destination.readToModify(), right);
};

export const negate: Semantics = (op, destination) => setDifference(op, destination, 0, destination.read());

const onAddress =
  (operation: typeof x.add): Semantics =>
  (_op, source, destination) => {
    const amount = source.read();
    destination.write(operation(destination.read(), amount));
  };
export const addAddress = onAddress(x.add);
export const subtractAddress = onAddress(x.subtract);

/** Z is only ever cleared, so that it describes a whole multi-word result. */
function finishExtended(op: Emitter, destination: Place, result: Value, overflow: Value, carry: Value): void {
  const zero = op.hold(x.or(op.flags.zero, result));
  destination.write(result);
  op.setFlags(explicitFlags(result, zero, op.hold(x.shiftRight(overflow, 31)), carry));
  op.setExtend(carry);
}

export const addExtended: Semantics = (op, source, destination) => {
  const [left, right, extend] = [destination.read(), source.read(), op.extend()];
  const sum = op.hold(x.add(x.add(left, right), extend));
  const carry = op.hold(x.or(x.below(sum, right), x.and(x.equal(sum, right), extend)));
  finishExtended(op, destination, sum, x.and(x.xor(sum, left), x.xor(sum, right)), carry);
};

function setExtendedDifference(op: Emitter, destination: Place, left: Value, right: Value): void {
  const extend = op.extend();
  const difference = op.hold(x.subtract(x.subtract(left, right), extend));
  const borrow = op.hold(x.or(x.below(left, right), x.and(x.equal(left, right), extend)));
  finishExtended(op, destination, difference, x.and(x.xor(left, right), x.xor(left, difference)), borrow);
}

export const subtractExtended: Semantics = (op, source, destination) =>
  setExtendedDifference(op, destination, destination.read(), source.read());
export const negateExtended: Semantics = (op, destination) =>
  setExtendedDifference(op, destination, 0, destination.read());

/** Bytes and words are compared at the top of a long, where they overflow as they should. */
export const compare: Semantics = (op, source, destination) => {
  const shift = 32 - 8 * source.size;
  const right = x.shiftLeft(source.read(), shift);
  op.setFlags(comparisonFlags(x.shiftLeft(destination.read(), shift), right));
};

export const compareAddress: Semantics = (op, source, destination) => {
  const right = source.read();
  op.setFlags(comparisonFlags(op.register(destination.register), right));
};

export const test: Semantics = (op, source) => op.setFlags(resultFlags(source.read()));

export const saturate: Semantics = (op, destination) => {
  const value = destination.read();
  const limit = x.xor(x.shiftRightSigned(value, 31), MOST_NEGATIVE);
  setResult(op, destination, x.select(overflowOf(op.flags), limit, value));
};

function setProduct(op: Emitter, register: Value, left: Value, right: Value): void {
  const product = op.hold(x.multiply(left, right));
  op.setRegister(register, product);
  op.setFlags(resultFlags(product));
}

export const multiplySignedWord: Semantics = (op, source, destination) =>
  setProduct(op, destination.register, source.read(), destination.read());
export const multiplyUnsignedWord: Semantics = (op, source, destination) =>
  setProduct(op, destination.register, source.readUnsigned(), destination.readUnsigned());
/** The low 32 bits of a product are the same, signed or not. */
export const multiplyLong = multiplySignedWord;

/** The one signed division that WebAssembly refuses is made by 1, and reported as an overflow. */
function divide(op: Emitter, dividend: Value, divisor: Value, signed: Value): Record<string, Value> {
  op.raiseIf(x.isZero(divisor), Vector.DIVIDE_BY_ZERO);
  const overflow = op.hold(
    x.select(signed, x.and(x.equal(divisor, -1), x.equal(dividend, MOST_NEGATIVE)), 0),
  );
  const safeDivisor = op.hold(x.select(overflow, 1, divisor));
  const quotient = op.hold(
    x.choose(signed, x.divideSigned(dividend, safeDivisor), x.divideUnsigned(dividend, safeDivisor)),
  );
  return { quotient, remainder: x.subtract(dividend, x.multiply(quotient, divisor)), overflow };
}

/** An overflow keeps the destination, sets V and clears the other flags. */
function finishDivision(op: Emitter, register: Value, result: Value, quotient: Value, overflow: Value): void {
  const shown = op.hold(x.select(overflow, 1, quotient));
  op.setRegister(register, overflow === 0 ? result : x.select(overflow, op.register(register), result));
  op.setFlags(explicitFlags(shown, shown, overflow, 0));
}

const divideWord =
  (signed: boolean): Semantics =>
  (op, source, destination) => {
    const divisor = signed ? source.read() : source.readUnsigned();
    const { quotient, remainder } = divide(op, op.register(destination.register), divisor, +signed);
    const low = x.zeroExtend(quotient, 2);
    const overflow = op.hold(x.notEqual(quotient, signed ? x.signExtend(quotient, 2) : low));
    const result = x.or(x.shiftLeft(remainder, 16), low);
    finishDivision(op, destination.register, result, x.signExtend(quotient, 2), overflow);
  };
export const divideSignedWord = divideWord(true);
export const divideUnsignedWord = divideWord(false);

/** DIVS.L and DIVU.L; or REMS.L and REMU.L, when the second word names two different registers. */
export const divideLong: Semantics = (op, source) => {
  const second = op.hold(secondWord(op));
  const [dividendRegister, register] = [x.field(second, 12, 3), x.field(second, 0, 3)];
  const divisor = source.read();
  const signed = x.and(second, SIGNED_OPERATION);
  const { quotient, remainder, overflow } = divide(op, op.register(dividendRegister), divisor, signed);
  const result = x.select(x.equal(register, dividendRegister), quotient, remainder);
  finishDivision(op, register, result, quotient, overflow);
};
