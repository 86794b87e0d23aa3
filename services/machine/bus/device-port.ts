/** The machine's end of the bus stream. It answers what it can from the devices' grants, and batches the rest. */
import {
  type BusAction,
  type BusReply,
  type BusRequest,
  type Grant,
  isPosted,
  NO_DEADLINE,
  type PowerOnSignals,
  type Span,
  type WriteBurst,
} from '../../../common/hardware/bus-messages';
import { type AccessSize, allOnes } from '../../../common/hardware/device';
import {
  count,
  deadline,
  flag,
  integer,
  listOf,
  optional,
  record,
} from '../../../common/hardware/field-kinds';
import type { Saveable, SavedFields } from '../../../common/hardware/saved-state';
import type { TimedSignal } from '../../../common/hardware/signals';
import {
  EXTERNAL_TARGETS,
  type ExternalBus,
  type ExternalTarget,
  type ResetCause,
  type WindowGrant,
} from '../soc/external';
import { WordProgramming } from './word-programming';

/** Sends a request and waits for its reply. Gives undefined if the devices have gone. */
export type BusTransport = (request: BusRequest) => BusReply | undefined;

/** What the port needs from the chip. */
export interface PortHost {
  flushWindows(): void;
  revokeWindows(target: ExternalTarget, offset?: number, length?: number): void;
  /** Called with each reply once its grants are in force, or with undefined if none came. */
  onReply(reply: BusReply | undefined): void;
  onReset(cause: ResetCause): void;
}

/** Bytes paged in at a time. Flash is read in long runs; writable windows are often fetched again. */
const FETCH_SIZE = { readOnly: 0x10000, writable: 0x4000 };
const MAX_POSTED_WRITES = 4096;
const MAX_POSTED_SIGNALS = 4096;
const DEVICE_NUMBERS = Object.fromEntries(EXTERNAL_TARGETS.map((target, number) => [target, number]));

const MAX_POSTED_RANGES = 64;
const SAVED_GRANT = record({
  device: integer(0, EXTERNAL_TARGETS.length - 1),
  size: integer(1, 2 ** 32),
  windowSize: count,
  writable: flag,
  posted: listOf(record({ offset: count, length: count }), MAX_POSTED_RANGES),
});

/** The latest read from a device, while repeating it would change nothing. */
interface StableRead {
  offset: number;
  size: AccessSize;
  value: number;
  until: number;
}

export class DevicePort implements ExternalBus, Saveable {
  readonly name = 'the bus port';
  readonly savedVersion = 1;
  /** The jumpers to hold during the next reset that the host asks for. */
  straps = 0;
  /** When a device next acts by itself, or Infinity. */
  nextDeadline = Infinity;
  /** During a recording, the host's inputs reach the devices only in requests that are marked as meetings. */
  marksMeetings = false;
  private grants: (Grant | undefined)[] = EXTERNAL_TARGETS.map(() => undefined);
  private stableReads: (StableRead | undefined)[] = [];
  private programming?: WordProgramming;
  private stores: Span[] = [];
  private writes: WriteBurst[] = [];
  private signals: TimedSignal[] = [];
  private postedWrites = 0;
  private dead = false;

  constructor(
    private readonly transport: BusTransport,
    public powerOnSignals: PowerOnSignals,
    private readonly host: PortHost,
  ) {}

  read(target: ExternalTarget, address: number, size: AccessSize, time: number): number | undefined {
    const grant = this.grants[DEVICE_NUMBERS[target]];
    if (!grant) return undefined;
    const { device } = grant;
    const offset = address % grant.size;
    const known = this.stableReads[device];
    if (known?.offset === offset && known.size === size && time < known.until) return known.value;
    const foreseen =
      this.programming?.device === device ? this.programming.read(offset, size, time) : undefined;
    if (foreseen !== undefined) return foreseen;
    const reply = this.send(time, { read: { device, offset, size } });
    if (!reply) return allOnes(size);
    if (reply.programming) this.programming = new WordProgramming(device, reply.programming);
    this.stableReads[device] = { offset, size, value: reply.value, until: reply.stableUntil };
    return reply.value;
  }

  write(target: ExternalTarget, address: number, size: AccessSize, value: number, time: number): boolean {
    const grant = this.grants[DEVICE_NUMBERS[target]];
    if (!grant) return false;
    const offset = address % grant.size;
    this.stableReads[grant.device] = undefined;
    if (this.programming?.device === grant.device && !this.programming.write(offset, size, value, time))
      this.programming = undefined;
    this.queueWrite(grant.device, offset, size, value >>> 0, time);
    if (!isPosted(grant, offset) || this.postedWrites >= MAX_POSTED_WRITES) this.send(time, {});
    return true;
  }

  openWindow(
    target: ExternalTarget,
    address: number,
    time: number,
    toWrite = false,
  ): WindowGrant | undefined {
    const grant = this.grants[DEVICE_NUMBERS[target]];
    if (!grant || address % grant.size >= grant.windowSize) return undefined;
    const { device, size, writable } = grant;
    if (toWrite && !writable) return undefined;
    // A second copy of writable memory, at a repeat of the device, would not see stores to the first.
    if (writable && address >= size) return undefined;
    const length = Math.min(size, writable ? FETCH_SIZE.writable : FETCH_SIZE.readOnly);
    const start = address - (address % length);
    // Paging in is the host's shortcut and no bus cycle, so it must not bring an alarm's work forward.
    const cycle = Math.min(time, this.nextDeadline - 1);
    const bytes = this.send(cycle, { fetch: { device, offset: start % size, length } })?.data;
    return bytes?.length ? { offset: start, bytes, writable } : undefined;
  }

  writeBack(target: ExternalTarget, offset: number, data: Uint8Array): void {
    const device = DEVICE_NUMBERS[target];
    this.stableReads[device] = undefined;
    this.stores.push({ device, offset, data });
  }

  post(signal: TimedSignal): void {
    if (this.signals.push(signal) >= MAX_POSTED_SIGNALS) this.send(signal.cycle, {});
  }

  ask(signal: TimedSignal): number | undefined {
    return this.send(signal.cycle, { signal })?.value;
  }

  reset(cause: ResetCause, time: number): void {
    const straps = cause === 'pin' ? this.straps : 0;
    if (cause === 'power-on') this.meet(time, { powerOn: this.powerOnSignals });
    else this.send(time, { reset: { straps } });
    this.host.onReset(cause);
  }

  reachDeadline(time: number): void {
    this.send(time, {});
  }

  /** Hands over what is waiting, if anything is. With `ask`, also learns what the host has changed. */
  synchronise(time: number, ask: boolean): void {
    this.programming = undefined;
    if (ask || this.stores.length + this.writes.length + this.signals.length > 0) this.meet(time, {});
  }

  powerOff(time: number): void {
    this.send(time, { powerOff: true });
  }

  /** Nothing waits in it after `synchronise`. */
  savedFields(): SavedFields {
    return { grants: listOf(optional(SAVED_GRANT), EXTERNAL_TARGETS.length), nextDeadline: deadline };
  }

  afterRestore(): void {
    this.dead = false;
    this.beginBatch();
  }

  private beginBatch(): void {
    this.signals = [];
    this.stores = [];
    this.writes = [];
    this.postedWrites = 0;
    this.stableReads = [];
    this.programming = undefined;
  }

  private queueWrite(device: number, offset: number, size: AccessSize, value: number, time: number): void {
    const last = this.writes.at(-1);
    const foreseen = this.programming?.device === device;
    const isAlike = last?.device === device && last.size === size && Boolean(last.foreseen) === foreseen;
    if (isAlike && last.offset + last.values.length * size === offset) {
      last.values.push(value);
      last.cycles.push(time);
    } else {
      this.writes.push({
        device,
        offset,
        size,
        values: [value],
        cycles: [time],
        ...(foreseen && { foreseen }),
      });
    }
    this.postedWrites++;
  }

  private meet(cycle: number, action: BusAction): void {
    this.send(cycle, this.marksMeetings ? { ...action, meeting: true } : action);
  }

  private send(cycle: number, action: BusAction & Pick<BusRequest, 'meeting'>): BusReply | undefined {
    this.host.flushWindows();
    const request = { cycle, stores: this.stores, writes: this.writes, signals: this.signals, ...action };
    this.beginBatch();
    if (this.dead) return undefined;
    const reply = this.transport(request);
    this.dead = !reply || reply.powerLost !== '';
    const deadline = reply?.nextDeadline ?? NO_DEADLINE;
    this.nextDeadline = deadline === NO_DEADLINE ? Infinity : Math.max(deadline, cycle + 1);
    if (reply) this.applyChanges(reply);
    this.host.onReply(reply);
    return reply;
  }

  private applyChanges({ grants, stale }: BusReply): void {
    for (const grant of grants) {
      this.grants[grant.device] = grant;
      this.host.revokeWindows(EXTERNAL_TARGETS[grant.device]);
    }
    for (const { device, offset, length } of stale) {
      // A read-only device may be mapped at each of its repeats, so all of it goes.
      if (this.grants[device]?.writable) this.host.revokeWindows(EXTERNAL_TARGETS[device], offset, length);
      else this.host.revokeWindows(EXTERNAL_TARGETS[device]);
    }
  }
}
