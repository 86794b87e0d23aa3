/** WebAssembly expressions on doubles. Nothing folds. */
import * as x from './expressions';
import type { Code, Value } from './expressions';

const unary =
  (opcode: Code) =>
  (a: Code): Code =>
    a + opcode;
const binary =
  (opcode: Code) =>
  (a: Code, b: Code): Code =>
    a + b + opcode;

const constants = new Map<number, Code>();

export function constant(value: number): Code {
  let code = constants.get(value);
  if (!code) {
    const bytes = Buffer.alloc(8);
    bytes.writeDoubleLE(value);
    constants.set(value, (code = '\x44' + bytes.toString('latin1')));
  }
  return code;
}

export const equal = binary('\x61');
export const notEqual = binary('\x62');
export const less = binary('\x63');
export const atMost = binary('\x65');
export const isZero = (a: Code): Code => equal(a, constant(0));
export const isNonzero = (a: Code): Code => notEqual(a, constant(0));

export const abs = unary('\x99');
export const negate = unary('\x9a');
export const truncate = unary('\x9d');
export const nearest = unary('\x9e');
export const squareRoot = unary('\x9f');
export const add = binary('\xa0');
export const subtract = binary('\xa1');
export const multiply = binary('\xa2');
export const divide = binary('\xa3');

export const fromInteger = (value: Value): Code => x.push(value) + '\xb7';
/** Traps unless the value fits. */
export const toInteger = unary('\xaa');
export const fromSingleBits = (bits: Value): Code => x.push(bits) + '\xbe\xbb';
export const toSingleBits = unary('\xb6\xbc');

const bitsOf = unary('\xbd');
export const lowWord = (a: Code): Code => x.wide.low(bitsOf(a));
export const signBit = (a: Code): Value => x.wide.low(x.wide.shiftRight(bitsOf(a), 63));

const FRACTION_BITS = 52;
const EXPONENT_BIAS = 1023;
const HIDDEN_BIT = x.wide.shiftLeft(x.wide.fromUnsigned(1), FRACTION_BITS);

/** The e for which a normal number is an odd multiple of 2^e. */
export function lowestBitExponent(a: Code): Value {
  const exponent = x.field(x.wide.low(x.wide.shiftRight(bitsOf(a), FRACTION_BITS)), 0, 11);
  const zeros = x.wide.trailingZeros(x.wide.or(bitsOf(a), HIDDEN_BIT));
  return x.subtract(x.add(exponent, zeros), EXPONENT_BIAS + FRACTION_BITS);
}
