import type { VirtualClock } from '../../../common/hardware/clock';
import type { AccessSize, GuestLog } from '../../../common/hardware/device';
import { RegisterDevice, type RegisterLayout } from '../../../common/hardware/registers';
import { Countdown } from './countdown';

/** A unit around one countdown. It catches up with the clock at each access, and at its alarm. */
export abstract class TimerDevice<Name extends string> extends RegisterDevice<Name> {
  protected readonly countdown: Countdown;

  constructor(name: string, layout: RegisterLayout<Name>, clock: VirtualClock, log: GuestLog) {
    super(name, layout, log);
    this.countdown = new Countdown(clock, () => this.update());
  }

  override reset(): void {
    super.reset();
    this.countdown.stop();
    this.update();
  }

  override read(offset: number, size: AccessSize): number {
    this.update();
    return super.read(offset, size);
  }

  override write(offset: number, size: AccessSize, value: number): void {
    this.update();
    super.write(offset, size, value);
    this.update();
  }

  /** Records an expiry that is due, then works out the alarm and the interrupt line. */
  protected abstract update(): void;
}
