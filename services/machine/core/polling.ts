/**
 * Finds loops that only poll. One turn is run an instruction at a time. If it leaves the processor
 * and memory as it found them, then so will every turn until a register that it reads changes.
 */
import { State } from '../cpu/layout';
import type { MemoryParts } from '../mmu/virtual-memory';

/** In instructions. */
const LONGEST_TURN = 256;
/** So many reads of stable registers since the last try make another worth while. */
const LEAST_READS = 8;
/** Instructions between tries. Each failure doubles them. */
const WAIT = { SHORTEST: LEAST_READS * LONGEST_TURN, LONGEST: 1 << 20 };
const STABLE_READS = State.STABLE_READS >> 2;

/** All that generated code can change, apart from the flags, the budget and memory. */
const COMPARED = [
  [State.REGISTERS, State.BUDGET],
  [State.SYSTEM_BYTE, State.SHORTCUTS],
  [State.OTHER_A7, State.OTHER_A7 + 4],
  [State.FP_REGISTERS, State.FPU_STATE + 4],
  [State.MMU_REGISTERS, State.MMU_REGISTERS + 0x20],
].flatMap(([start, end]) => Array.from({ length: (end - start) / 4 }, (_, index) => start / 4 + index));

export interface PollingCore {
  now(): number;
  /** Runs one instruction. Gives false if it needed TypeScript's help, or if the next must wait. */
  stepPlainly(): boolean;
  /** Counts instructions as run. */
  skip(instructions: number): void;
}

export class Polling {
  instructionsSkipped = 0;
  private wait = WAIT.SHORTEST;
  private nextTry = 0;

  constructor(
    private readonly parts: MemoryParts,
    private readonly core: PollingCore,
  ) {}

  startAfresh(): void {
    this.wait = WAIT.SHORTEST;
    this.nextTry = 0;
  }

  isWorthTrying(limit: number): boolean {
    if (this.parts.host.words[STABLE_READS] >>> 0 < LEAST_READS) return false;
    return this.core.now() >= this.nextTry && limit - this.core.now() > 2 * LONGEST_TURN;
  }

  /** How many instructions may run before `isWorthTrying` should be asked again. */
  get patience(): number {
    const wait = this.nextTry - this.core.now();
    return wait > 0 ? wait : Infinity;
  }

  /** Runs a few instructions, and if they are a turn of such a loop, skips all the like turns before `limit`. */
  runForward(limit: number): void {
    const { host, forecasts } = this.parts;
    const { core } = this;
    const length = this.runTurn();
    const turns = length && Math.floor((Math.min(limit, forecasts.stableUntil - 1) - core.now()) / length);
    // With no end in sight the loop must go on running, as only its caller can end it.
    const skipped = turns > 0 && turns !== Infinity ? turns * length : 0;
    core.skip(skipped);
    this.instructionsSkipped += skipped;
    this.wait = skipped > 0 ? WAIT.SHORTEST : Math.min(2 * this.wait, WAIT.LONGEST);
    this.nextTry = core.now() + this.wait;
    host.words[STABLE_READS] = 0;
  }

  /** Gives the length of a turn that has changed nothing, or 0. */
  private runTurn(): number {
    const { host, registers, shortcuts, forecasts } = this.parts;
    const { words } = host;
    const { pc, ccr } = registers;
    const before = COMPARED.map((index) => words[index]);
    const overwritten = (host.overwritten = new Map<number, number>());
    const isAsBefore = (): boolean =>
      registers.pc === pc &&
      registers.ccr === ccr &&
      COMPARED.every((index, place) => words[index] === before[place]) &&
      [...overwritten].every(([address, byte]) => host.bytes[address] === byte);
    shortcuts.forbidAllWrites();
    forecasts.stableUntil = Infinity;
    let length = 0;
    for (let steps = 1; length === 0 && steps <= LONGEST_TURN; steps++) {
      if (!this.core.stepPlainly() || forecasts.stableUntil === 0) break;
      if (isAsBefore()) length = steps;
    }
    host.overwritten = undefined;
    return length;
  }
}
