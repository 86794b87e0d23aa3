import { FOREVER, type Grant } from '../../common/hardware/bus-messages';
import { type AccessSize, allOnes } from '../../common/hardware/device';
import type { BoardDevice } from './device';

/** Logic in a chip-select line. While it is closed the device sees no cycle, and the data bus floats high. */
export class Gate implements BoardDevice {
  constructor(
    private readonly device: BoardDevice,
    private readonly isClosed: () => boolean,
    private readonly onBlocked: () => void,
  ) {}

  get memory(): Uint8Array | undefined {
    return this.device.memory;
  }

  grant(): Omit<Grant, 'device'> {
    const grant = this.device.grant();
    if (!this.isClosed()) return grant;
    return { size: grant.size, windowSize: 0, writable: false, posted: [{ offset: 0, length: grant.size }] };
  }

  stableUntil(offset: number): number {
    return this.isClosed() ? FOREVER : this.device.stableUntil(offset);
  }

  read(offset: number, size: AccessSize): number {
    if (!this.isClosed()) return this.device.read(offset, size);
    this.onBlocked();
    return allOnes(size);
  }

  write(offset: number, size: AccessSize, value: number): void {
    if (this.isClosed()) this.onBlocked();
    else this.device.write(offset, size, value);
  }

  reset(): void {
    this.device.reset();
  }
}
