/** N, Z, V and C as the values that they can be worked out from, which is done only on demand. */
import { State } from '../layout';
import * as x from './expressions';
import type { Code, Value } from './expressions';

export interface Flags {
  /** Z is set when this is zero. */
  zero: Value;
  /** N is this value's sign. */
  negative: Value;
  /** V and C are those of left - right. */
  left: Value;
  right: Value;
  /** Whether N and Z are those of left - right too, so that a condition is a single comparison. */
  comparison: boolean;
}

const SIGN = 1 << 31;

export function comparisonFlags(left: Value, right: Value, difference = x.subtract(left, right)): Flags {
  return { zero: difference, negative: difference, left, right, comparison: true };
}

/** N and Z from a sign-extended result; V and C clear. */
export const resultFlags = (result: Value): Flags => comparisonFlags(result, 0);

/** A sum carries and overflows just when taking the addend away again does. */
export function sumFlags(sum: Value, addend: Value): Flags {
  return { zero: sum, negative: sum, left: sum, right: addend, comparison: false };
}

/** @param overflow 0 or 1, as is `carry`. */
export function explicitFlags(negative: Value, zero: Value, overflow: Value, carry: Value): Flags {
  if (overflow === 0) return { zero, negative, left: 0, right: carry, comparison: false };
  const left = x.shiftLeft(x.above(overflow, carry), 31);
  const right = x.select(x.and(overflow, carry), SIGN, x.or(overflow, carry));
  return { zero, negative, left, right, comparison: false };
}

export const carryOf = ({ left, right }: Flags): Value => (right === 0 ? 0 : x.below(left, right));

export function overflowOf({ left, right }: Flags): Value {
  if (right === 0) return 0;
  return x.shiftRight(x.and(x.xor(left, right), x.xor(left, x.subtract(left, right))), 31);
}

const zeroOf = (flags: Flags): Value =>
  flags.comparison ? x.equal(flags.left, flags.right) : x.isZero(flags.zero);
const negativeOf = (flags: Flags): Value => x.less(flags.negative, 0);
const lessOf = (flags: Flags): Value =>
  flags.comparison ? x.less(flags.left, flags.right) : x.xor(negativeOf(flags), overflowOf(flags));

/** N, Z, V and C in their places in CCR. */
export function flagBits(flags: Flags): Value {
  return [zeroOf, overflowOf, carryOf].reduce(
    (bits, flag) => x.or(x.shiftLeft(bits, 1), flag(flags)),
    negativeOf(flags),
  );
}

export const CONDITION_NAMES = 't f hi ls cc cs ne eq vc vs pl mi ge lt gt le'.split(' ');

/** The odd-numbered conditions. Each even one is the opposite of the next. */
const ODD_CONDITIONS: readonly ((flags: Flags) => Value)[] = [
  () => 0,
  (flags) => (flags.comparison ? x.notBelow(flags.right, flags.left) : x.or(carryOf(flags), zeroOf(flags))),
  carryOf,
  zeroOf,
  overflowOf,
  negativeOf,
  lessOf,
  (flags) => (flags.comparison ? x.atLeast(flags.right, flags.left) : x.or(lessOf(flags), zeroOf(flags))),
];

/** Whether a condition holds, as 0 or 1. */
export function test(condition: number, flags: Flags): Value {
  const odd = ODD_CONDITIONS[condition >> 1](flags);
  return condition & 1 ? odd : x.isZero(odd);
}

/** The flags as they stand in `State`. They are read when the values are used. */
export const STORED_FLAGS: Flags = {
  zero: x.loadState(State.FLAG_ZERO),
  negative: x.loadState(State.FLAG_NEGATIVE),
  left: x.loadState(State.FLAG_LEFT),
  right: x.loadState(State.FLAG_RIGHT),
  comparison: false,
};

/** Writes flags to `State`. A value may depend on the stored flags only by being its own stored word. */
export function storeFlags({ zero, negative, left, right }: Flags): Code {
  const word = (address: number, value: Value, stored: Value): Code =>
    value === stored ? '' : x.storeState(address, value);
  const sign =
    zero === negative
      ? x.storeWide(0, State.FLAG_ZERO, x.wide.fromSigned(zero))
      : word(State.FLAG_ZERO, zero, STORED_FLAGS.zero) +
        word(State.FLAG_NEGATIVE, negative, STORED_FLAGS.negative);
  // Nothing borrows or overflows when zero is taken from it, so `left` does not matter then.
  const minuend = right === 0 ? '' : word(State.FLAG_LEFT, left, STORED_FLAGS.left);
  return sign + minuend + word(State.FLAG_RIGHT, right, STORED_FLAGS.right);
}
