/**
 * The loop that both engines run in. At the start of each block it enters translated code if there
 * is any, and otherwise counts the block's run and interprets it. It returns when the budget is
 * spent or `State.EXIT` is set.
 */
import { Body } from '../codegen/body';
import * as x from '../codegen/expressions';
import type { Code, Value } from '../codegen/expressions';
import { hostOffset, shortcutOffset, slotAddress, touchFetchTree } from '../codegen/shortcuts';
import {
  Exit,
  GRANULE,
  GRANULE_MASK,
  HANDLER_NUMBERS,
  MAX_INSTRUCTION_BYTES,
  PC_SIGNAL,
  BUDGET_MARGIN,
  Shortcut,
  SLOT_REGION_SHIFT,
  State,
} from '../layout';
import { HANDLER_PARAMETERS } from './handlers';
import { Import } from './helpers';

export const Table = { HANDLERS: 0, REGIONS: 1 } as const;
/** A region takes its entry's slot. */
export const REGION_PARAMETERS = 1;

const LAST_WHOLE_INSTRUCTION = GRANULE - MAX_INSTRUCTION_BYTES;
const BUDGET = x.loadState(State.BUDGET);

class RunLoop {
  readonly body = new Body(0);
  private readonly pcLocal = this.body.local();
  private readonly previousRegionLocal = this.body.local();
  private readonly shortcutLocal = this.body.local();
  private readonly pc = x.getLocal(this.pcLocal);
  private readonly shortcut = x.getLocal(this.shortcutLocal);

  constructor() {
    const { body, pc } = this;
    body.emit(x.setLocal(this.pcLocal, x.loadState(State.PC)));
    body.openBlock('return');
    body.openLoop('block');
    this.clearSignal();
    body.branchIf(x.or(x.loadState(State.EXIT), x.less(BUDGET, 1)), 'return');
    this.enterTranslation();
    body.emit(x.setLocal(this.previousRegionLocal, 0));
    this.interpretBlock();
    body.branch('block');
    body.close();
    body.close();
    body.emit(x.storeState(State.PC, pc) + x.push(0));
  }

  private clearSignal(): void {
    this.body.emit(x.setLocal(this.pcLocal, x.and(this.pc, ~PC_SIGNAL)));
  }

  private findShortcut(): void {
    this.body.emit(
      x.setLocal(this.shortcutLocal, x.add(shortcutOffset(this.pc), x.loadState(State.SHORTCUTS))),
    );
  }

  private exitIf(condition: Value, exit: number, first: Code = ''): void {
    const { body } = this;
    const leave = (): void => {
      body.emit(first + x.storeState(State.EXIT, exit));
      body.branch('return');
    };
    body.when(condition, leave, true);
  }

  /** A region signals that it has stopped at an instruction which the interpreter must do. */
  private enterTranslation(): void {
    const { body, pc } = this;
    const previous = x.getLocal(this.previousRegionLocal);
    body.openBlock('interpret');
    body.openLoop('region');
    this.findShortcut();
    const page = body.hold(x.load(this.shortcut, Shortcut.CODE));
    body.branchIf(x.isZero(page), 'interpret');
    body.branchIf(x.less(BUDGET, BUDGET_MARGIN), 'interpret');
    const address = body.hold(slotAddress(page, pc));
    const slot = body.hold(x.load(address, 0));
    const region = body.hold(x.shiftRightSigned(slot, SLOT_REGION_SHIFT));
    body.when(x.less(region, 1), () => {
      this.exitIf(x.atLeast(slot, x.loadState(State.HOT_RUNS)), Exit.HOT);
      body.emit(x.store(address, 0, x.add(slot, 1)));
      body.branch('interpret');
    });
    body.when(previous, () => {
      const left = body.hold(x.subtract(x.loadState(State.CROSSINGS_TO_SAMPLE), 1));
      body.emit(x.storeState(State.CROSSINGS_TO_SAMPLE, left));
      const record = x.storeState(State.PREVIOUS_REGION, previous) + x.storeState(State.NEXT_REGION, region);
      this.exitIf(x.isZero(left), Exit.CROSSING, record);
    });
    body.emit(touchFetchTree(body.hold(x.load(this.shortcut, Shortcut.FETCH_PATH))));
    body.emit(x.setLocal(this.previousRegionLocal, region));
    body.emit(x.setLocal(this.pcLocal, x.callIndirect(REGION_PARAMETERS, Table.REGIONS, region, slot)));
    body.branchIf(x.isZero(x.and(pc, PC_SIGNAL)), 'region');
    body.close();
    this.clearSignal();
    this.findShortcut();
    body.close();
  }

  /** A handler signals that the block has ended. */
  private interpretBlock(): void {
    const { body, pc } = this;
    const [baseLocal, lastLocal, handlerLocal] = [body.local(), body.local(), body.local()];
    const path = body.hold(x.load(this.shortcut, Shortcut.FETCH_PATH));
    body.emit(x.setLocal(lastLocal, x.or(x.and(pc, ~GRANULE_MASK), LAST_WHOLE_INSTRUCTION)));
    body.openBlock('located');
    const fetchSlowly = (): void => {
      body.emit(x.storeState(State.PC, pc));
      const pointer = body.hold(x.call(Import.FETCH));
      body.branchIf(x.isZero(pointer), 'block');
      body.emit(x.setLocal(baseLocal, x.add(pointer, pc)) + x.setLocal(lastLocal, pc));
      body.branch('located');
    };
    body.when(x.or(x.isZero(path), x.above(pc, x.getLocal(lastLocal))), fetchSlowly, true);
    body.emit(touchFetchTree(path) + x.setLocal(baseLocal, x.load(this.shortcut, Shortcut.FETCH_BASE)));
    body.close();

    // Counting from the block's start keeps the test right where PC wraps round to zero.
    const start = body.copy(pc);
    const reach = body.hold(x.subtract(x.getLocal(lastLocal), start));
    body.openLoop('instruction');
    const pointer = body.hold(x.subtract(x.getLocal(baseLocal), pc));
    const opword = body.hold(x.load(pointer, hostOffset(0, 2), 2));
    const handler = x.getLocal(handlerLocal);
    body.emit(x.setLocal(handlerLocal, x.load(x.shiftLeft(opword, 1), HANDLER_NUMBERS, 2)));
    body.when(
      x.isZero(handler),
      () => body.emit(x.setLocal(handlerLocal, x.call(Import.FIND_HANDLER, opword))),
      true,
    );
    body.emit(x.storeState(State.PC, pc) + x.storeState(State.BUDGET, x.subtract(BUDGET, 1)));
    const next = x.callIndirect(HANDLER_PARAMETERS, Table.HANDLERS, handler, opword, pc, pointer);
    body.emit(x.setLocal(this.pcLocal, next));
    body.branchIf(x.and(pc, PC_SIGNAL), 'block');
    body.branchIf(x.less(BUDGET, 1), 'return');
    body.branchIf(x.notBelow(reach, x.subtract(pc, start)), 'instruction');
    body.close();
  }
}

export const runLoop = (): Body => new RunLoop().body;
