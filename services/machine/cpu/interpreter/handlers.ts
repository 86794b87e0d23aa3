/** Turns each form of the table into a WebAssembly function: (opword, PC, host pointer) to next PC. */
import { Body } from '../codegen/body';
import type { Emitter, LoadOptions } from '../codegen/emitter';
import * as x from '../codegen/expressions';
import type { Code, Value } from '../codegen/expressions';
import { type Flags, STORED_FLAGS, storeFlags } from '../codegen/flags';
import { hostOffset } from '../codegen/shortcuts';
import { emitForm, type Form } from '../decoder';
import type { AccessSize } from '../host-memory';
import type { GeneratedInstruction } from '../instruction';
import { Exit, PC_SIGNAL, State } from '../layout';
import { Helper } from './helpers';

export const HANDLER_PARAMETERS = 3;
const [OPWORD, ADDRESS, POINTER] = [0, 1, 2].map(x.getLocal);

/** Ends the block at this same instruction, which has set `State.EXIT`. */
const ABANDON = x.leave(x.or(ADDRESS, PC_SIGNAL));
const HAND_TO_HOST = x.storeState(State.EXIT, x.or(OPWORD, Exit.HOST));
const FAULTED = x.loadState(State.EXIT);

class HandlerEmitter implements Emitter {
  readonly body = new Body(HANDLER_PARAMETERS);
  readonly opword = OPWORD;
  readonly address = ADDRESS;
  readonly flags = STORED_FLAGS;
  readonly next: Value;
  result: Value;
  private undo: Code = '';

  constructor(length: number) {
    this.result = this.next = x.add(ADDRESS, length);
  }

  extension(offset: number, size: 2 | 4): Value {
    return x.load(POINTER, hostOffset(offset, size), size, true);
  }

  hold(value: Value): Value {
    return this.body.hold(value);
  }

  perform(code: Code): void {
    this.body.emit(code);
  }

  when(condition: Value, inside: () => void): void {
    this.body.when(condition, inside);
  }

  register(index: Value): Value {
    return this.hold(x.load(x.shiftLeft(index, 2), State.REGISTERS));
  }

  setRegister(index: Value, value: Value): void {
    this.perform(x.store(x.shiftLeft(index, 2), State.REGISTERS, value));
  }

  stepRegister(index: Value, from: Value, to: Value): void {
    this.undo = x.store(x.shiftLeft(index, 2), State.REGISTERS, from) + this.undo;
    this.setRegister(index, to);
  }

  setFlags(flags: Flags): void {
    this.perform(storeFlags(flags));
  }

  extend(): Value {
    return this.hold(x.loadState(State.FLAG_EXTEND));
  }

  setExtend(value: Value): void {
    this.perform(x.storeState(State.FLAG_EXTEND, value));
  }

  load(address: Value, size: AccessSize, { signed, modify }: LoadOptions = {}): Value {
    const value = x.call((modify ? Helper.loadToModify : Helper.load)[size], address);
    const held = this.hold(signed ? x.signExtend(value, size) : value);
    this.abandonIf(FAULTED);
    return held;
  }

  store(address: Value, size: AccessSize, value: Value): void {
    this.abandonIf(x.call(Helper.store[size], address, value));
  }

  span(address: Value, bytes: Value, write: boolean): Value {
    const pointer = this.hold(x.call(write ? Helper.spanToWrite : Helper.spanToRead, address, bytes));
    this.declineIf(x.isZero(pointer));
    return pointer;
  }

  declineIf(condition: Value): void {
    this.abandonIf(condition, HAND_TO_HOST);
  }

  raiseIf(condition: Value, vector: number): void {
    this.abandonIf(condition, x.storeState(State.EXIT, Exit.EXCEPTION + vector));
  }

  jumpIf(condition: Value, target: Value): void {
    this.result = x.or(x.select(condition, target, this.next), PC_SIGNAL);
  }

  private abandonIf(condition: Value, first: Code = ''): void {
    this.body.when(condition, () => this.perform(first + this.undo + ABANDON), true);
  }
}

export function generatedHandler(row: GeneratedInstruction, form: Form): Body {
  const op = new HandlerEmitter(form.length);
  emitForm(op, row, form);
  op.body.emit(x.push(op.result));
  return op.body;
}

/** For rows that TypeScript carries out, and for opwords that are no instruction. */
export function hostHandler(): Body {
  const body = new Body(HANDLER_PARAMETERS);
  body.emit(HAND_TO_HOST + ABANDON);
  return body;
}
