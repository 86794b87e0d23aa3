/** Runs a chip through recorded inputs. It knows neither the devices nor what else holds the chip. */
import { Refusal } from '../../../common/errors';
import type { Input, InputOf, StampedInput } from '../../../common/recording/inputs';
import type { Chip } from '../chip';
import { writeMemory } from '../debug/inspect';
import { writeRegister } from '../debug/register-table';
import { reachWithinCycle, stampOf } from '../stamp';
import { memoryDigest, registerDigest } from './digests';

/** The inputs that reach further than the chip. */
export type OuterInput = InputOf<'board' | 'reset' | 'power-on' | 'power-off'>;

export interface ReplayTarget {
  /** Undefined without power. */
  readonly chip: Chip | undefined;
  /** Executes a slice or waits for an alarm, but not beyond `cycle`. False if the clock can go no further. */
  step(cycle: number): boolean;
  /** Throws a Refusal if the board cannot take it. */
  apply(input: OuterInput): void;
}

/** The replay is no longer what was recorded. */
export class Difference extends Error {
  constructor(cycle: number, what: string) {
    super(`the replay differs from the recording at cycle ${cycle}: ${what}`);
  }
}

export class Replayer {
  /** The index of the next input. Save and restore it with the board, to go back. */
  cursor = 0;

  /** `inputs` may grow meanwhile. */
  constructor(
    private readonly target: ReplayTarget,
    readonly inputs: readonly StampedInput[],
  ) {}

  get hasEnded(): boolean {
    return this.cursor >= this.inputs.length;
  }

  /** Whether the next input's cycle has come. */
  get isDue(): boolean {
    return !this.hasEnded && (this.target.chip?.time ?? Infinity) >= this.inputs[this.cursor].cycle;
  }

  /**
   * Takes the next input if its cycle has come, and otherwise runs one slice towards it, but not beyond `limit`.
   * False if there was nothing to do: the inputs have ended, or the chip is at `limit` and has had those up to it.
   * Throws a Difference. Do not call it while a debugger holds the chip.
   */
  step(limit = Infinity): boolean {
    if (this.hasEnded) return false;
    const { target } = this;
    const { cycle, interrupts, input } = this.inputs[this.cursor];
    const { chip } = target;
    if (chip && chip.time < cycle) {
      if (chip.time >= limit) return false;
      if (target.step(Math.min(cycle, limit))) return true;
      throw new Difference(chip.time, `the board has stopped, where it went on to cycle ${cycle}`);
    }
    if (chip) reachWithinCycle(chip, { cycle, interrupts });
    // The guest's own work on a flash can cut the power.
    if (chip || input.kind !== 'power-off') this.take(this.inputs[this.cursor]);
    this.cursor++;
    return true;
  }

  private take({ cycle, interrupts, input }: StampedInput): void {
    const now = stampOf(this.target.chip);
    if (now.cycle !== cycle)
      throw new Difference(cycle, this.target.chip ? 'the board is past it' : 'the board has lost its power');
    if (now.interrupts !== interrupts)
      throw new Difference(cycle, `the CPU has taken ${now.interrupts} interrupts, not ${interrupts}`);
    try {
      this.apply(input);
    } catch (error) {
      throw error instanceof Refusal ? new Difference(cycle, error.message) : error;
    }
  }

  private apply(input: Input): void {
    switch (input.kind) {
      case 'console':
        return void this.chip.receive(0, input.data);
      case 'write-register':
        return writeRegister(this.chip.cpu, input);
      case 'write-memory':
        if (writeMemory(this.chip, input.address, input.data, input.physical) === input.data.length) return;
        throw new Difference(this.chip.time, "a debugger's write has found no RAM");
      case 'check':
        return this.check(input);
      default:
        return this.target.apply(input);
    }
  }

  private check({ registers, memory }: InputOf<'check'>): void {
    const { chip } = this;
    if (registerDigest(chip) !== registers) throw new Difference(chip.time, "the CPU's registers differ");
    if (memory !== undefined && memoryDigest(chip) !== memory)
      throw new Difference(chip.time, 'the RAM differs');
  }

  private get chip(): Chip {
    const { chip } = this.target;
    if (!chip) throw new Refusal('FAILED_PRECONDITION', 'the board has no power');
    return chip;
  }
}
