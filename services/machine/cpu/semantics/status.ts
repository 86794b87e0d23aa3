/** The common cases of the moves from and to SR, which begin most exception handlers. */
import { Sr } from '../../../../common/definitions/mcf5485';
import * as x from '../codegen/expressions';
import type { Semantics } from '../instruction';
import { State } from '../layout';
import { conditionCodes, setConditionCodes } from './moves';

const SYSTEM_BYTE = x.loadState(State.SYSTEM_BYTE);

export const moveFromSr: Semantics = (op, _sr, destination) => {
  op.declineIf(x.isZero(x.and(SYSTEM_BYTE, Sr.S)));
  destination.write(x.or(SYSTEM_BYTE, conditionCodes(op)));
};

/** A change of mode, or a lower mask that may let an interrupt in, is the core's business. */
export const moveToSr: Semantics = (op, source) => {
  const value = source.read();
  const [before, after] = [op.hold(SYSTEM_BYTE), op.hold(x.and(value, Sr.IMPLEMENTED & ~Sr.CCR))];
  const changesMode = x.and(x.xor(before, after), ~Sr.INTERRUPT_MASK);
  op.declineIf(x.or(x.or(changesMode, x.below(after, before)), x.isZero(x.and(before, Sr.S))));
  op.perform(x.storeState(State.SYSTEM_BYTE, after));
  setConditionCodes(op, value);
};
