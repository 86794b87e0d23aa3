import { FOREVER, type Grant } from '../../common/hardware/bus-messages';
import type { AccessSize } from '../../common/hardware/device';
import type { BoardDevice } from './device';

/** Static RAM. It keeps its contents through a reset. */
export class Sram implements BoardDevice {
  readonly memory: Buffer;

  constructor(size: number) {
    this.memory = Buffer.alloc(size);
  }

  grant(): Omit<Grant, 'device'> {
    return { size: this.memory.length, windowSize: this.memory.length, writable: true, posted: [] };
  }

  stableUntil(): number {
    return FOREVER;
  }

  read(offset: number, size: AccessSize): number {
    return this.memory.readUIntBE(offset, size);
  }

  write(offset: number, size: AccessSize, value: number): void {
    this.memory.writeUIntBE(value, offset, size);
  }

  reset(): void {}
}
