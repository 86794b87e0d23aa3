import type { Grant } from '../../common/hardware/bus-messages';
import type { BusDevice } from '../../common/hardware/device';

/** A device on the board's side of the bus. */
export interface BoardDevice extends BusDevice {
  /** What the machine may do without asking, in the device's present state. */
  grant(): Omit<Grant, 'device'>;
  /** The bytes behind its window, if it ever grants one. */
  readonly memory?: Uint8Array;
  /** Asked before a read: until which cycle repeating it gives the same value and has no effect. */
  stableUntil(offset: number): number;
}
