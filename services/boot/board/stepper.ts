import { Refusal } from '../../../common/errors';
import type { Board } from './board';
import type { Peers } from './peers';

/** Short enough that a reset or a lost lease is not kept waiting. The guest cannot tell where a step ends. */
const STEP_CYCLES = 20_000_000;
/** A minute of virtual time. */
const SETTLE_CYCLES = 12_000_000_000;

/** Runs a board with stepped pacing. The link is served only while the CPU stands still, so a run repeats exactly. */
export class Stepper {
  constructor(
    private readonly board: Board,
    private readonly peers: Peers,
    private readonly isStepped: boolean,
  ) {
    board.on('boot', (boot) => this.settle(() => board.status.state !== 'booting' || boot.signal.aborted));
  }

  /** Runs for that many cycles, or until `isDone`. Gives the virtual time reached. */
  async advance(cycles: number, isDone: () => boolean, signal?: AbortSignal): Promise<number> {
    if (!this.isStepped)
      throw new Refusal(
        'FAILED_PRECONDITION',
        "this lab's board runs by itself; only stepped pacing can be advanced",
      );
    let now = (await this.peers.machine.call('GetStatus', {})).status!.cycles;
    const end = now + cycles;
    for (let isRunning = true; isRunning && now < end;) {
      signal?.throwIfAborted();
      const step = await this.board.exclusively(async () =>
        isDone() ? undefined : this.step(Math.min(end - now, STEP_CYCLES)),
      );
      if (!step) break;
      ({ now, isRunning } = step);
    }
    return now;
  }

  /** Lets a stepped board run until something that the lab itself waits for has happened. */
  settle(isDone: () => boolean): void {
    // A failure here means that a service is lost, which the board reports.
    if (this.isStepped) this.advance(SETTLE_CYCLES, isDone).catch(() => {});
  }

  private async step(cycles: number): Promise<{ now: number; isRunning: boolean }> {
    await this.serveLink();
    const { end, status } = await this.peers.machine.call('Advance', { cycles });
    const isRunning = end !== 'ADVANCE_END_NOT_RUNNING';
    await (isRunning ? this.board.catchUp(status) : this.board.readMachine());
    await this.serveLink();
    return { now: status!.cycles, isRunning };
  }

  private async serveLink(): Promise<void> {
    const { boot } = this.board;
    await boot?.link.exchange().catch((error: unknown) => boot.linkFailed(error));
  }
}
