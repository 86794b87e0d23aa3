import { UsageError } from '../../common/errors';
import type { Lab } from '../client/lab';
import type { Program, RunResult } from '../client/program';
import type { ProgramEnd } from '../client/types';
import { formatBytes } from '../files';
import { MAX_INPUT_BYTES } from '../limits';
import { Transcript } from './transcript';
import type { VirtualTime, WaitOptions } from './virtual-time';

async function endOf(lab: Lab, { id }: Program): Promise<ProgramEnd | undefined> {
  return (await lab.programs({ includeEnded: true })).find((program) => program.id === id)?.end;
}

/** A program under test. `waitFor` reads its standard output and error together. */
export class RunningProgram extends Transcript {
  /** @internal */
  constructor(
    time: VirtualTime,
    private readonly lab: Lab,
    private readonly program: Program,
    private readonly name: string,
  ) {
    super(time, {
      name,
      read: (offset) => program.output({ offset, follow: false }),
      endReason: async () => (await endOf(lab, program))?.reason,
    });
  }

  /** Appends to its standard input. */
  async type(text: string): Promise<void> {
    // More would wait for the program to read, on a board that stands still.
    if (Buffer.byteLength(text) > MAX_INPUT_BYTES)
      throw new UsageError(`the limit is ${formatBytes(MAX_INPUT_BYTES)} typed at once`);
    await this.program.write(text);
  }

  endInput(): Promise<void> {
    return this.program.closeInput();
  }

  /** Lets the board run until the program has ended, and gives how, with all of its output. */
  async finish(options: WaitOptions = {}): Promise<RunResult> {
    if (await this.time.until(() => endOf(this.lab, this.program), options)) return this.program.result();
    throw new Error(`${this.name} did not end in time`);
  }

  kill(): Promise<void> {
    return this.program.kill();
  }
}
