/** Generated code's side of the address-translation shortcuts. `mmu/shortcuts.ts` fills them. */
import { GRANULE_BITS, GRANULE_MASK, POINTER_BIAS, Shortcut, SHORTCUT_BITS, State } from '../layout';
import * as x from './expressions';
import type { Code, Value } from './expressions';

/** Where an address's shortcut lies in a table. */
export const shortcutOffset = (address: Value): Value =>
  x.shiftLeft(x.shiftRight(address, GRANULE_BITS), SHORTCUT_BITS);

/** Where an instruction's slot lies in a code page. */
export const slotAddress = (page: Value, pc: Value): Value =>
  x.add(page, x.shiftLeft(x.and(pc, GRANULE_MASK), 1));

/** A shortcut at `base + table`. */
export interface ShortcutAddress {
  base: Value;
  table: number;
}

export function misses(
  { base, table }: ShortcutAddress,
  address: Value,
  bytes: Value,
  write: boolean,
): Value {
  const limit = x.load(base, table + (write ? Shortcut.WRITE_LIMIT : Shortcut.READ_LIMIT));
  return x.notBelow(x.add(address, x.subtract(bytes, 1)), limit);
}

export const hostPointer = ({ base, table }: ShortcutAddress, address: Value): Value =>
  x.subtract(x.load(base, table + Shortcut.DATA_BASE), address);

/** How far past a host pointer lies the value that is `offset` guest bytes on. */
export const hostOffset = (offset: number, size: number): number => POINTER_BIAS - offset - size;

/** The data TLB's tree after a hit through a shortcut. */
export const touchedDataTree = ({ base, table }: ShortcutAddress, tree: Value): Value =>
  x.or(x.and(tree, x.load(base, table + Shortcut.DATA_KEEP)), x.load(base, table + Shortcut.DATA_SET));

/** Records a hit in the instruction TLB's tree. `path` is a shortcut's FETCH_PATH. */
export function touchFetchTree(path: Value): Code {
  const kept = x.and(x.loadState(State.FETCH_LRU), x.load(path, 0));
  return x.storeState(State.FETCH_LRU, x.or(kept, x.load(path, 4)));
}
