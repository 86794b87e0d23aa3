import * as x from '../codegen/expressions';
import type { Value } from '../codegen/expressions';
import { explicitFlags } from '../codegen/flags';
import type { Semantics } from '../instruction';
import { ImpliedMode } from '../operands';
import { setResult } from './moves';

const bitwise =
  (operation: typeof x.and): Semantics =>
  (op, source, destination) => {
    const mask = source.read();
    setResult(op, destination, operation(destination.readToModify(), mask));
  };
export const and = bitwise(x.and);
export const or = bitwise(x.or);
export const exclusiveOr = bitwise(x.xor);

const inPlace =
  (operation: (value: Value) => Value): Semantics =>
  (op, destination) =>
    setResult(op, destination, operation(destination.read()));
export const not = inPlace((value) => x.xor(value, -1));
export const swap = inPlace((value) => x.rotateLeft(value, 16));
export const extendByte = inPlace((value) => x.signExtend(value, 1));
export const extendWord = inPlace((value) => x.signExtend(value, 2));

interface Shift {
  /** For a count from 1 to 31: the result, and a value whose bit 0 was shifted out last. */
  short(value: Value, count: Value): [Value, Value];
  /** The same for a count from 0 to 63. */
  long(value: Value, count: Value): [Value, Value];
}

const shift =
  (kind: Shift): Semantics =>
  (op, source, destination) => {
    const isQuick = source.mode === ImpliedMode.QUICK;
    const count = isQuick ? source.read() : op.hold(x.and(source.read(), 63));
    const [shifted, last] = (isQuick ? kind.short : kind.long)(destination.read(), count);
    const result = op.hold(shifted);
    const carry = x.and(last, 1);
    destination.write(result);
    op.setExtend(isQuick ? carry : x.select(count, carry, op.extend()));
    op.setFlags(explicitFlags(result, result, 0, carry));
  };

/** ASL is the same: on ColdFire it never sets V. */
export const shiftLeft = shift({
  short: (value, count) => [x.shiftLeft(value, count), x.shiftRight(value, x.subtract(32, count))],
  long(value, count) {
    const both = x.wide.shiftLeft(x.wide.fromUnsigned(value), count);
    return [x.wide.low(both), x.wide.high(both)];
  },
});

const shiftRight = (narrow: typeof x.shiftRight, wide: typeof x.wide.shiftRight): Semantics =>
  shift({
    short: (value, count) => [narrow(value, count), narrow(value, x.subtract(count, 1))],
    long(value, count) {
      const both = wide(x.wide.shiftLeft(x.wide.fromUnsigned(value), 32), count);
      return [x.wide.high(both), x.shiftRight(x.wide.low(both), 31)];
    },
  });
export const shiftRightLogical = shiftRight(x.shiftRight, x.wide.shiftRight);
export const shiftRightArithmetic = shiftRight(x.shiftRightSigned, x.wide.shiftRightSigned);

/** Sets Z from a bit, and then changes the bit if there is a `change`. */
const bitOperation =
  (change?: (value: Value, mask: Value) => Value): Semantics =>
  (op, source, destination) => {
    const mask = op.hold(x.shiftLeft(1, x.and(source.read(), 8 * destination.size - 1)));
    const value = change ? destination.readToModify() : destination.read();
    if (change) destination.write(change(value, mask));
    op.setFlags({ ...op.flags, zero: x.and(value, mask), comparison: false });
  };
export const testBit = bitOperation();
export const changeBit = bitOperation(x.xor);
export const clearBit = bitOperation((value, mask) => x.and(value, x.xor(mask, -1)));
export const setBit = bitOperation(x.or);
