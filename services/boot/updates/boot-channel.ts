import { Refusal } from '../../../common/errors';
import type { Boot } from '../board/boot';
import { Changes } from '../changes';
import { encodeFrame, type Frame } from '../link/frames';
import type { UpdateChannel } from './installer-link';

/** Long enough for the slowest engine to hash the largest image. */
const SILENCE_SECONDS = 60;
/** More unread messages than any installation causes. */
const MAX_WAITING = 4096;

/** The update messages of one boot, for one call. Close it afterwards. */
export class BootChannel implements UpdateChannel {
  private readonly waiting: Frame[] = [];
  private readonly changes = new Changes();

  constructor(
    private readonly boot: Boot,
    private readonly cancelled: AbortSignal,
  ) {
    boot.on('update', this.onFrame);
  }

  /** Resolves once the link has taken the message, so that progress follows the board's pace. */
  async send(type: number, body: Uint8Array): Promise<void> {
    const { changes } = this;
    let taken = false;
    function* frames(): Generator<Buffer> {
      yield encodeFrame(type, [], body);
      taken = true;
      changes.announce();
    }
    this.boot.link.sendBulk(frames());
    await this.until(() => taken);
  }

  async receive(): Promise<Frame> {
    await this.until(() => this.waiting.length > 0);
    return this.waiting.shift()!;
  }

  close(): void {
    this.boot.off('update', this.onFrame);
  }

  private readonly onFrame = (frame: Frame): void => {
    if (this.waiting.length < MAX_WAITING) this.waiting.push(frame);
    this.changes.announce();
  };

  private async until(condition: () => boolean): Promise<void> {
    const silence = new AbortController();
    const timer = setTimeout(() => {
      const message = `the board has not answered update messages for ${SILENCE_SECONDS} s; \`coylab recover\` needs no update agent`;
      silence.abort(new Refusal('DEADLINE_EXCEEDED', message));
    }, SILENCE_SECONDS * 1000);
    try {
      await this.changes.until(
        condition,
        AbortSignal.any([this.boot.signal, this.cancelled, silence.signal]),
      );
    } finally {
      clearTimeout(timer);
    }
  }
}
