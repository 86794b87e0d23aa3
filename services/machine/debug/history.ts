/** Runs a timeline backwards, by restoring a checkpoint and repeating what came after it. */
import type { HistoryExtent, Stop } from '../../../common/hardware/debug-messages';
import type { Chip } from '../chip';
import { reachWithinCycle, type Stamp, stampOf } from '../stamp';
import { type Checkpoint, Checkpoints } from './checkpoints';
import { Lookout, type Search, type Sighting } from './lookout';
import { isInScope } from './scope';
import type { Timeline } from './timeline';

/** Of the host's time between checkpoints, which is what a step backwards has to repeat. */
const LEAST_INTERVAL_MS = 40;
/** The run gets at least so many times as long as its checkpoints take. */
const RUN_TO_CHECKPOINT = 4;
/** Fewer instructions than this are repeated sooner than a checkpoint is taken. */
const LEAST_GAP = 100_000;
/** Near a breakpoint the chip runs slowly, so a search begins with a short stretch, in cycles, and widens. */
const Stretch = { FIRST: 4096, GROWTH: 64 } as const;

/** It yields whenever the host may have a turn. */
export type Journey<Result = void> = Generator<void, Result>;

export class History {
  private readonly checkpoints: Checkpoints;
  /** The checkpoint that the run last took, left from or passed, and when by the host's clock. */
  private passed?: { checkpoint: Checkpoint; hostMs: number };
  private intervalMs = LEAST_INTERVAL_MS;
  private furthest = 0;

  constructor(
    readonly timeline: Timeline,
    maxBytes?: number,
  ) {
    this.checkpoints = new Checkpoints(maxBytes);
    this.beginHere();
  }

  get extent(): HistoryExtent {
    const { oldest, count, bytes, maxBytes } = this.checkpoints;
    const now = this.timeline.chip?.time ?? this.furthest;
    return { oldest: oldest?.cycle ?? now, now, furthest: this.furthest, count, bytes, maxBytes };
  }

  /** Forgets all that came before. Time begins again at a power-on, so call it then too. */
  beginHere(): void {
    this.checkpoints.clear();
    this.furthest = this.timeline.chip?.time ?? 0;
    if (this.timeline.chip) this.takeCheckpoint();
  }

  /** Whenever the chip has come to stand still. */
  afterRun(): void {
    const { chip } = this.timeline;
    const checkpoint = chip && this.checkpoints.upTo(chip.time);
    if (!checkpoint) return;
    this.furthest = Math.max(this.furthest, chip.time);
    if (checkpoint !== this.passed?.checkpoint) this.pass(checkpoint);
    else if (performance.now() - this.passed.hostMs >= this.intervalMs) this.shortenGap();
  }

  /**
   * Goes to the last place before this one at which the plan stops, or to the beginning. Once `isCancelled` holds, it
   * stops just before what it has searched. The core's hooks are its own until it is done.
   */
  *goBack(search: Search, isCancelled: () => boolean): Journey<Stop> {
    const { checkpoints, chip } = this;
    let end = stampOf(chip);
    let isPausing = false;
    for (let cycles: number = Stretch.FIRST; end.cycle > checkpoints.oldest!.cycle;) {
      yield* this.goTo(Math.max(end.cycle - cycles, checkpoints.upTo(end.cycle - 1)!.cycle));
      const start = stampOf(chip);
      this.shortenGap();
      const mustPause = (): boolean => !isPausing && !search.plan.step && isCancelled();
      const lookout = new Lookout(chip, search);
      const sighting = yield* this.scan(end, lookout, search.plan.step || isPausing, mustPause);
      if (sighting === 'cancelled') {
        isPausing = true;
        cycles = Stretch.FIRST;
      } else if (sighting) {
        yield* this.standBefore(sighting.cycle);
        const isPause = isPausing && sighting.stop.reason === 'STOP_REASON_STEP';
        return isPause ? { reason: 'STOP_REASON_PAUSE' } : sighting.stop;
      } else {
        end = start;
        if (lookout.hasSeenInstruction) search = { ...search, shownPc: undefined };
        cycles = Math.min(cycles * Stretch.GROWTH, Number.MAX_SAFE_INTEGER);
      }
    }
    yield* this.goToBeginning(search.asid);
    return { reason: 'STOP_REASON_BEGINNING', message: `the history begins here, at cycle ${chip.time}` };
  }

  /** Goes where the known inputs end, with no stop on the way. */
  goToEnd(): void {
    const { timeline, chip } = this;
    const latest = this.checkpoints.upTo(Infinity)!;
    if (chip.time < latest.cycle) this.leaveFrom(latest);
    while (!timeline.isAtEnd) timeline.step(Infinity);
  }

  private get chip(): Chip {
    return this.timeline.chip!;
  }

  private *scan(
    end: Stamp,
    lookout: Lookout,
    isStep: boolean,
    mustPause: () => boolean,
  ): Journey<Sighting | undefined | 'cancelled'> {
    try {
      while (this.chip.time < end.cycle) {
        if (mustPause()) return 'cancelled';
        this.stepTowards(end.cycle);
        lookout.afterStep();
        yield;
      }
      reachWithinCycle(this.chip, end);
      lookout.afterLastEntry();
      return lookout.sighting(isStep);
    } finally {
      lookout.close();
    }
  }

  /** An interrupt that comes at that cycle is entered, so that the PC is that of the instruction. */
  private *standBefore(cycle: number): Journey {
    yield* this.goTo(Math.max(cycle, this.checkpoints.oldest!.cycle));
    this.chip.cpu.takePendingInterrupt();
    this.chip.cpu.debug.passBreakpoint(this.chip.cpu.registers.pc, this.chip.time);
  }

  /** A program's beginning is the first time that it has the CPU. */
  private *goToBeginning(asid: number | undefined): Journey {
    const { chip } = this;
    this.leaveFrom(this.checkpoints.oldest!);
    this.timeline.step(chip.time);
    chip.cpu.debug.onReturn = () => void (isInScope(chip.cpu, asid) && chip.pause());
    while (!isInScope(chip.cpu, asid) && chip.time < this.furthest) {
      this.stepTowards(this.furthest);
      yield;
    }
    chip.cpu.debug.onReturn = undefined;
  }

  private *goTo(cycle: number): Journey {
    const { chip } = this;
    const checkpoint = this.checkpoints.upTo(cycle)!;
    if (chip.time >= cycle || chip.time < checkpoint.cycle) this.leaveFrom(checkpoint);
    this.timeline.step(chip.time);
    while (chip.time < cycle) {
      this.stepTowards(cycle);
      this.afterRun();
      yield;
    }
  }

  private stepTowards(cycle: number): void {
    if (this.timeline.isAtEnd)
      throw new Error(`the run ended at cycle ${this.chip.time} when it was repeated, and not at ${cycle}`);
    this.timeline.step(cycle);
  }

  private leaveFrom(checkpoint: Checkpoint): void {
    this.timeline.restore(this.checkpoints.stateOf(checkpoint));
    this.pass(checkpoint);
  }

  private shortenGap(): void {
    const { chip } = this;
    if (chip.instructions - this.checkpoints.upTo(chip.time)!.instructions >= LEAST_GAP)
      this.takeCheckpoint();
  }

  private takeCheckpoint(): void {
    const { time, instructions } = this.chip;
    const began = performance.now();
    this.pass(this.checkpoints.add(time, instructions, this.timeline.save()));
    this.intervalMs = Math.max(LEAST_INTERVAL_MS, RUN_TO_CHECKPOINT * (performance.now() - began));
  }

  private pass(checkpoint: Checkpoint): void {
    this.passed = { checkpoint, hostMs: performance.now() };
  }
}
