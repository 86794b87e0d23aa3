import { Vector } from '../../../../common/definitions/mcf5485';
import type { Emitter } from '../codegen/emitter';
import * as x from '../codegen/expressions';
import type { Value } from '../codegen/expressions';
import { test } from '../codegen/flags';
import type { Semantics } from '../instruction';
import { SP } from '../registers';
import { pushLong } from './moves';

function refuseOdd(op: Emitter, target: Value, taken: Value = 1): void {
  const odd = x.and(target, 1);
  if (odd !== 0) op.raiseIf(x.and(odd, taken), Vector.ADDRESS_ERROR);
}

export const jump: Semantics = (op, target) => {
  refuseOdd(op, target.address);
  op.jumpIf(1, target.address);
};

export const branch =
  (condition: number): Semantics =>
  (op, target) => {
    const taken = test(condition, op.flags);
    refuseOdd(op, target.address, taken);
    op.jumpIf(taken, target.address);
  };

/** An odd target faults with the return address already pushed. */
export const call: Semantics = (op, target) => {
  const address = target.address;
  pushLong(op, op.next);
  refuseOdd(op, address);
  op.jumpIf(1, address);
};

/** An odd return address faults and stays on the stack. */
export const returnFromCall: Semantics = (op) => {
  const top = op.register(SP);
  const target = op.load(top, 4);
  refuseOdd(op, target);
  op.setRegister(SP, x.add(top, 4));
  op.jumpIf(1, target);
};

export const setOnCondition =
  (condition: number): Semantics =>
  (op, destination) =>
    destination.write(x.subtract(0, test(condition, op.flags)));

export const nothing: Semantics = () => undefined;

/** WDDATA reads its operand for a debug module that is not there. */
export const readOnly: Semantics = (_op, source) => void source.read();
