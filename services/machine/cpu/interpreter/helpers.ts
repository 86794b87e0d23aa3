/** The functions that the interpreter imports, and those that its handlers share. */
import { Body } from '../codegen/body';
import * as x from '../codegen/expressions';
import type { Value } from '../codegen/expressions';
import type { FunctionDefinition } from '../codegen/module';
import { hostOffset, hostPointer, misses, shortcutOffset, touchedDataTree } from '../codegen/shortcuts';
import type { AccessSize } from '../host-memory';
import { State } from '../layout';

/** The slow paths. Those that fault set `State.EXIT`. */
export interface InterpreterHost {
  read(address: number, size: AccessSize, modify: number): number;
  /** Gives `State.EXIT`. */
  write(address: number, size: AccessSize, value: number): number;
  /** A host pointer to a copy of the instruction at PC; or 0 to look at `State.EXIT` and the shortcuts again. */
  fetch(): number;
}

export const IMPORTS = [
  { name: 'read', parameters: 3 },
  { name: 'write', parameters: 3 },
  { name: 'fetch', parameters: 0 },
  { name: 'findHandler', parameters: 1 },
];
export const Import = { READ: 0, WRITE: 1, FETCH: 2, FIND_HANDLER: 3 } as const;

export const helperFunctions: FunctionDefinition[] = [];

const [ADDRESS, SECOND] = [0, 1].map(x.getLocal);

/** Defines a function of an address that gives `hit` of its host pointer, or else `miss`. */
function helper(
  parameters: number,
  bytes: Value,
  write: boolean,
  miss: Value,
  hit: (pointer: Value) => Value,
): number {
  const body = new Body(parameters);
  const shortcut = {
    base: body.hold(x.add(shortcutOffset(ADDRESS), x.loadState(State.SHORTCUTS))),
    table: 0,
  };
  const empty = typeof bytes === 'number' ? 0 : x.isZero(bytes);
  body.when(x.or(misses(shortcut, ADDRESS, bytes, write), empty), () => body.emit(x.leave(miss)), true);
  body.emit(x.storeState(State.DATA_LRU, touchedDataTree(shortcut, x.loadState(State.DATA_LRU))));
  body.emit(x.push(hit(hostPointer(shortcut, ADDRESS))));
  return IMPORTS.length + helperFunctions.push({ parameters, body }) - 1;
}

const loader = (size: AccessSize, modify: boolean): number =>
  helper(1, size, modify, x.call(Import.READ, ADDRESS, size, +modify), (pointer) =>
    x.load(pointer, hostOffset(0, size), size),
  );

const storer = (size: AccessSize): number =>
  helper(2, size, true, x.call(Import.WRITE, ADDRESS, size, SECOND), (pointer) =>
    x.store(pointer, hostOffset(0, size), SECOND, size).concat(x.push(0)),
  );

const bySize = (define: (size: AccessSize) => number): Record<AccessSize, number> => ({
  1: define(1),
  2: define(2),
  4: define(4),
});

/** Function numbers. */
export const Helper = {
  load: bySize((size) => loader(size, false)),
  loadToModify: bySize((size) => loader(size, true)),
  store: bySize(storer),
  spanToRead: helper(2, SECOND, false, 0, (pointer) => pointer),
  spanToWrite: helper(2, SECOND, true, 0, (pointer) => pointer),
};
