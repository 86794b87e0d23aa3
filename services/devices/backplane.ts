import { Refusal } from '../../common/errors';
import type { BusReply, Extent, Grant, ReadCycle, Span } from '../../common/hardware/bus-messages';
import type { BoardDevice } from './device';

/** A device and the chip select, or core SRAM number, that it answers to. */
export interface Wiring {
  select: number;
  name: string;
  device: BoardDevice;
}

export interface DeviceCounters {
  device: string;
  reads: number;
  writes: number;
}

interface Slot extends Wiring {
  readonly size: number;
  readonly counters: DeviceCounters;
  /** The window size that the machine last heard of, if it has. */
  announced?: number;
  stale: Extent[];
}

/** More changed ranges than this are reported as one. */
const MAX_STALE_EXTENTS = 16;

/** Routes the machine's traffic to the devices, and keeps track of what the machine may have copied. */
export class Backplane {
  private readonly slots = new Map<number, Slot>();

  constructor(wiring: readonly Wiring[]) {
    for (const wire of wiring) {
      const counters = { device: wire.name, reads: 0, writes: 0 };
      this.slots.set(wire.select, { ...wire, size: wire.device.grant().size, counters, stale: [] });
    }
  }

  get counters(): DeviceCounters[] {
    return [...this.slots.values()].map(({ counters }) => ({ ...counters }));
  }

  /** Resets every device. The machine has dropped its windows, and is granted them afresh. */
  reset(): void {
    for (const slot of this.slots.values()) {
      slot.device.reset();
      slot.announced = undefined;
      slot.stale = [];
    }
  }

  /** Volatile memory forgets without power. */
  clearMemories(): void {
    for (const { device } of this.slots.values()) if (device.grant().writable) device.memory?.fill(0);
  }

  read(cycle: ReadCycle): Pick<BusReply, 'value' | 'stableUntil'> {
    const { device, counters } = this.slotFor(cycle);
    counters.reads++;
    const stableUntil = device.stableUntil(cycle.offset);
    return { value: device.read(cycle.offset, cycle.size), stableUntil };
  }

  write(cycle: ReadCycle, value: number): void {
    const { device, counters } = this.slotFor(cycle);
    counters.writes++;
    device.write(cycle.offset, cycle.size, value);
  }

  /** Gives no bytes if the window is not open. */
  fetch({ device, offset, length }: Extent): Uint8Array {
    return Uint8Array.from(this.window(device, 'read').subarray(offset, offset + length));
  }

  store({ device, offset, data }: Span): void {
    const window = this.window(device, 'write');
    if (offset + data.length > window.length) {
      throw new Refusal('INVALID_ARGUMENT', `a store lies outside the window of device ${device}`);
    }
    window.set(data, offset);
  }

  /** Notes that memory has changed behind the machine's back. */
  markStale(extent: Extent): void {
    const slot = this.slots.get(extent.device);
    if (!slot) return;
    slot.stale.push(extent);
    if (slot.stale.length > MAX_STALE_EXTENTS)
      slot.stale = [{ device: slot.select, offset: 0, length: slot.size }];
  }

  /** What the machine has yet to hear about its windows. */
  takeChanges(): Pick<BusReply, 'grants' | 'stale'> {
    const grants: Grant[] = [];
    const stale: Extent[] = [];
    for (const slot of this.slots.values()) {
      const grant = slot.device.grant();
      if (grant.windowSize !== slot.announced) grants.push({ device: slot.select, ...grant });
      stale.push(...slot.stale.splice(0));
      slot.announced = grant.windowSize;
    }
    return { grants, stale };
  }

  private window(select: number, use: 'read' | 'write'): Uint8Array {
    const device = this.slots.get(select)?.device;
    if (!device?.memory) return new Uint8Array();
    const { windowSize, writable } = device.grant();
    return device.memory.subarray(0, use === 'read' || writable ? windowSize : 0);
  }

  private slotFor({ device, offset, size }: ReadCycle): Slot {
    const slot = this.slots.get(device);
    if (!slot || (size !== 1 && size !== 2 && size !== 4) || offset % size !== 0 || offset >= slot.size) {
      throw new Refusal(
        'INVALID_ARGUMENT',
        `no ${size}-byte cycle can reach offset ${offset} of device ${device}`,
      );
    }
    return slot;
  }
}
