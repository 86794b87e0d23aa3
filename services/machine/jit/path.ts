/**
 * What translated code keeps in locals. `State` in memory is brought up to date lazily: registers
 * before anything that may leave the region, flags and the budget only on the way out or where
 * paths meet that disagree.
 */
import * as x from '../cpu/codegen/expressions';
import type { Code } from '../cpu/codegen/expressions';
import {
  comparisonFlags,
  type Flags,
  resultFlags,
  STORED_FLAGS,
  storeFlags,
  sumFlags,
} from '../cpu/codegen/flags';
import { FIRST_LOCAL } from '../cpu/codegen/body';
import { State } from '../cpu/layout';

const first = FIRST_LOCAL + 1;
export const Local = {
  /** The parameter: the slot of the entry to go to. */
  SLOT: 0,
  PC: first,
  /** `State.BUDGET` less the margin, and not yet less `Path.uncounted`. */
  BUDGET: first + 1,
  DATA_LRU: first + 2,
  ZERO: first + 3,
  NEGATIVE: first + 4,
  LEFT: first + 5,
  RIGHT: first + 6,
  EXTEND: first + 7,
  REGISTERS: first + 8,
  TEMPORARIES: first + 24,
} as const;

const [ZERO, NEGATIVE, LEFT, RIGHT] = [Local.ZERO, Local.NEGATIVE, Local.LEFT, Local.RIGHT].map(x.getLocal);

/** The ways in which flags are held. */
export const HeldFlags = {
  STORED: STORED_FLAGS,
  RESULT: resultFlags(LEFT),
  COMPARISON: comparisonFlags(LEFT, RIGHT),
  SUM: sumFlags(LEFT, RIGHT),
  GENERAL: { zero: ZERO, negative: NEGATIVE, left: LEFT, right: RIGHT, comparison: false },
} satisfies Record<string, Flags>;

const STORE_FLAGS = new Map<Flags, Code>(Object.values(HeldFlags).map((flags) => [flags, storeFlags(flags)]));
const STORE_EXTEND = x.storeState(State.FLAG_EXTEND, x.getLocal(Local.EXTEND));

/** What is known at one point of a region. */
export class Path {
  flags: Flags = HeldFlags.STORED;
  /** Whether X is in its local. */
  holdsExtend = false;
  /** One bit for each register whose local is valid. */
  cached = 0;
  /** Instructions that have run and are not yet taken from the budget. */
  uncounted = 0;
  /** The most instructions that may have run since the budget was checked. */
  unchecked = 0;

  /** What holds where paths meet, once each has done its `codeToReach`. */
  static meeting(paths: readonly Path[]): Path {
    const met = paths[0].copy();
    for (const path of paths) {
      if (path.flags !== met.flags) met.flags = HeldFlags.STORED;
      met.holdsExtend &&= path.holdsExtend;
      met.cached &= path.cached;
      met.uncounted = Math.min(met.uncounted, path.uncounted);
      met.unchecked = Math.max(met.unchecked, path.unchecked);
    }
    return met;
  }

  copy(): Path {
    const copy = new Path();
    copy.flags = this.flags;
    copy.holdsExtend = this.holdsExtend;
    copy.cached = this.cached;
    copy.uncounted = this.uncounted;
    copy.unchecked = this.unchecked;
    return copy;
  }

  codeToReach(goal: Path): Code {
    return (
      (goal.flags === this.flags ? '' : STORE_FLAGS.get(this.flags)) +
      (goal.holdsExtend === this.holdsExtend ? '' : STORE_EXTEND) +
      this.codeToCount(goal.uncounted)
    );
  }

  codeToCount(leftUncounted = 0): Code {
    const count = this.uncounted - leftUncounted;
    return count === 0 ? '' : x.setLocal(Local.BUDGET, x.subtract(x.getLocal(Local.BUDGET), count));
  }
}

/** Nothing is held: the state at the dispatcher. */
export const SETTLED: Readonly<Path> = new Path();

/** A region has one way out for each way of holding the flags, so that an exit itself is short. */
export const EXITS: readonly Path[] = Object.values(HeldFlags).flatMap((flags) =>
  [false, true].map((holdsExtend) => Object.assign(new Path(), { flags, holdsExtend })),
);

export const exitFor = (path: Path): Path =>
  EXITS.find(({ flags, holdsExtend }) => flags === path.flags && holdsExtend === path.holdsExtend) as Path;
