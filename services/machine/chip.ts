import { Mbar } from '../../common/definitions/mcf5485';
import type { BusReply } from '../../common/hardware/bus-messages';
import { VirtualClock } from '../../common/hardware/clock';
import type { Forecast, GuestLog } from '../../common/hardware/device';
import {
  alarm,
  byte,
  count,
  eachOf,
  flag,
  long,
  nested,
  oneOf,
  optional,
  record,
  sentence,
} from '../../common/hardware/field-kinds';
import type { Saveable, SavedFields } from '../../common/hardware/saved-state';
import { isAdvisory, WarningFilter } from '../../common/hardware/warning-filter';
import { hex } from '../../common/hex';
import type { Region } from './bus/address-map';
import { dmaPort } from './bus/dma-port';
import { EXTERNAL_TARGETS, type ExternalBus, type ExternalTarget, type ResetCause } from './soc/external';
import type { FilledGranule } from './bus/saved-memory';
import { SpinWatch } from './bus/spin-watch';
import { type BusCycle, type BusFailure, SystemBus } from './bus/system-bus';
import { WINDOW_MEMORY } from './bus/windows';
import { CacheController } from './cache/cache-controller';
import { Core, type Engine } from './core/core';
import { HostMemory } from './cpu/host-memory';
import { ChipWires } from './soc/chip-wires';
import { EDGE_PORT_PINS } from './soc/edge-port';
import { Peripherals } from './soc/peripherals';
import { runProbeScript } from './soc/probe';

export type { BusCycle, Engine };

export const DEFAULT_SDRAM_SIZE = 128 * 2 ** 20;
/** More than the on-chip SRAMs need. */
const SRAM_MEMORY = 2 ** 20;
/** Different warnings between two resets; later ones are dropped. */
const MAX_WARNINGS = 100;

/** A guest's mistake, or its use of something that is not modelled. The chip carries on. */
export interface ChipWarning {
  /** Complete: it names the address and the PC. */
  message: string;
  pc: number;
  time: number;
  /** The guest may be waiting for what will never come, so its user must see this one. */
  isAdvisory: boolean;
}

export interface ChipHalt {
  /** 'core' is a HALT instruction or a fault on a fault. */
  kind: 'core' | BusFailure;
  message: string;
  pc: number;
}

export interface ChipOptions {
  external: ExternalBus;
  engine?: Engine;
  /** How often a block runs before it is translated. Tests set 0. */
  hotRuns?: number;
  /** Whether the caches hold data. Otherwise they are transparent. */
  caches?: boolean;
  /** A power of two, 1 MiB or more. */
  sdramSize?: number;
  /** PSC0 has sent a character. */
  onTransmit?(byte: number): void;
  onWarning?(warning: ChipWarning): void;
}

/**
 * Why `run` returned. 'idle': only an alarm or an input can make anything happen, and the clock has
 * not been moved on. 'paused': `pause` was called. 'debug': see `cpu.debug.pause`.
 */
export type RunOutcome = 'limit' | 'idle' | 'halted' | 'paused' | 'debug';

export interface MemoryMapEntry {
  name: string;
  kind: Region['kind'];
  base: number;
  size: number;
}

/** An MCF5485 with its SDRAM. Call `reset` or `setUpAsProbe` before the first `run`. */
export class Chip implements Saveable {
  readonly name = 'the chip';
  readonly savedVersion = 1;
  readonly clock = new VirtualClock();
  readonly cpu: Core;
  readonly sdramSize: number;
  /** Present if they hold data. */
  caches?: CacheController;
  /** Told of each access that is not served from memory. */
  onBusCycle?: (cycle: BusCycle) => void;
  private readonly peripherals: Peripherals;
  private readonly bus: SystemBus;
  private readonly boardAlarm = this.clock.alarm(() => this.options.external.reachDeadline?.(this.time));
  private readonly wires: ChipWires;
  private lowPins = 0;
  private readonly warned = new WarningFilter(MAX_WARNINGS);
  private readonly spinWatch = new SpinWatch();
  private isCycleUnmodelled = false;
  private busHalt?: ChipHalt;
  /** Why the board wants the chip halted, if it does. It may say so in a reset, before the core's own. */
  private boardHalt = '';
  private watchdogExpired = false;
  private pauseRequested = false;
  /** The time at which the core will next return by itself. */
  private sliceEnd = 0;

  constructor(private readonly options: ChipOptions) {
    this.sdramSize = options.sdramSize ?? DEFAULT_SDRAM_SIZE;
    const memory = new HostMemory(this.sdramSize + WINDOW_MEMORY + SRAM_MEMORY);
    const log: GuestLog = (message, kind) => {
      this.isCycleUnmodelled ||= kind === 'unmodelled';
      if (!this.warned.admits(message, kind)) return;
      // An advisory is about a unit's own work, which the latest bus cycle may have no part in.
      if (isAdvisory(kind)) this.report(message, true);
      else this.report(message, false, `address ${hex(this.bus.lastAddress)}, `);
    };
    this.wires = new ChipWires(this.clock, options.external);
    this.peripherals = new Peripherals({
      clock: this.clock,
      wires: this.wires,
      masterBus: dmaPort(() => this.bus),
      log,
      presentInterrupt: (level) => (this.cpu.interruptLevel = level),
      mapChanged: () => this.bus.mapChanged(),
      watchdogExpired: () => {
        this.watchdogExpired = true;
        this.cpu.endRun();
      },
      onTransmit: (byte) => options.onTransmit?.(byte),
    });
    this.bus = new SystemBus(memory, this.sdramSize, this.peripherals, options.external, {
      log,
      now: () => this.syncClock(),
      peekTime: () => this.time,
      remapped: () => this.cpu.remap(),
      lockUp: (kind, message) => this.lockUp(kind, message),
      cycleEnded: (cycle) => {
        if (this.clock.nextDeadline < this.sliceEnd) this.cpu.endRun();
        const { isCycleUnmodelled } = this;
        if (isCycleUnmodelled) this.watchForSpin(cycle);
        this.cpu.forecasts.cycleEnded(this.forecastOf(cycle, isCycleUnmodelled));
        this.onBusCycle?.(cycle);
      },
    });
    this.cpu = new Core(memory, this.bus, {
      ...options,
      warn: (message) => this.warn(message),
      caches: options.caches
        ? (physical, host) => (this.caches = new CacheController(physical, host))
        : undefined,
    });
  }

  /** Core cycles since power-on. A reset does not wind it back. */
  get time(): number {
    return this.cpu.cycles;
  }

  get instructions(): number {
    return this.cpu.instructions;
  }

  /** When the next alarm rings, on the chip or on the board, or Infinity if none is set. */
  get nextDeadline(): number {
    return this.clock.nextDeadline;
  }

  /** In STOP, or halted with the watchdog still to come. */
  get idle(): boolean {
    return this.cpu.haltReason === undefined ? this.cpu.waiting : this.peripherals.watchdog.watchdogArmed;
  }

  /** Whether a debugger or a tracer has left hooks on it, which are no part of its saved state. */
  get isWatched(): boolean {
    return this.cpu.debug.isActive || this.onBusCycle !== undefined;
  }

  get halt(): ChipHalt | undefined {
    const message = this.cpu.haltReason;
    if (message === undefined) return undefined;
    return this.busHalt ?? { kind: 'core', message, pc: this.cpu.instructionAddress };
  }

  /** Resets the chip and the board, then fetches the first SP and PC through the global chip select. */
  reset(cause: ResetCause): void {
    this.resetAllButCore(cause);
    this.cpu.reset();
  }

  /**
   * Resets the chip and leaves it as a debug probe does: SDRAM working at `ramBase`, the stack at its
   * top, PSC0 on and no FlexBus select valid. Then `poke` a program and set `cpu.registers.pc`.
   */
  setUpAsProbe({
    ramBase,
    mbar,
    cause = 'pin',
  }: {
    ramBase: number;
    mbar: number;
    cause?: ResetCause;
  }): void {
    this.resetAllButCore(cause);
    this.cpu.resetTo(ramBase, (ramBase + this.sdramSize) >>> 0);
    this.bus.setMbar(mbar);
    runProbeScript(this.peripherals, ramBase, this.sdramSize);
  }

  /** Runs for at most `cycles`, which may be Infinity. Windows are written back before it returns. */
  run(cycles: number): RunOutcome {
    const outcome = this.runUntil(this.time + cycles);
    this.flushWindows();
    return outcome;
  }

  /** While the chip is idle, moves the clock on towards `time`, stopping where an alarm wakes it. */
  skipTo(time: number): void {
    while (this.idle && !this.pauseRequested) {
      const next = Math.max(Math.min(time, this.nextDeadline), this.time);
      if (next === Infinity) return;
      this.cpu.idle(next);
      this.catchUp();
      if (next >= time) return;
    }
  }

  /** From a callback: makes `run` return after the current instruction. */
  pause(): void {
    this.pauseRequested = true;
    this.cpu.endRun();
  }

  /** Offers input to a PSC, and says how many bytes there was room for. */
  receive(port: number, bytes: Uint8Array): number {
    return this.peripherals.serialPorts[port].receive(bytes);
  }

  inputRoom(port: number): number {
    return this.peripherals.serialPorts[port].inputRoom;
  }

  /** The FlexBus select that an address belongs to, if any, and its offset there. */
  selectAt(address: number): { select: number; offset: number } | undefined {
    const region = this.bus.map.decode(address);
    if (region.kind !== 'flexbus') return undefined;
    return { select: EXTERNAL_TARGETS.indexOf(region.target), offset: (address & region.offsetMask) >>> 0 };
  }

  /** Drives one of pins 1 to 7. They are high until driven. */
  setEdgePortPin(pin: number, high: boolean): void {
    this.peripherals.edgePort.setPin(pin, high);
  }

  /** Takes the interrupt pins, the wires' signals and the warnings from a reply of the board. */
  hearBoard(reply: BusReply): void {
    const changed = reply.lowPins ^ this.lowPins;
    this.lowPins = reply.lowPins;
    for (const pin of EDGE_PORT_PINS) {
      if (changed & (1 << pin)) this.setEdgePortPin(pin, !(reply.lowPins & (1 << pin)));
    }
    this.wires.hear(reply);
    this.cpu.forecasts.forget();
    for (const text of reply.warnings) this.report(text, false, 'near ');
    for (const text of reply.advisories) this.report(text, true, 'near ');
    this.boardHalt = reply.halt;
    this.obeyBoardHalt();
  }

  /** The chip runs or waits no further than `cycle`, which may be Infinity, before it calls `reachDeadline`. */
  setBoardDeadline(cycle: number): void {
    this.boardAlarm.setAt(cycle);
    if (cycle < this.sliceEnd) this.cpu.endRun();
  }

  revokeWindows(target: ExternalTarget, offset?: number, length?: number): void {
    this.bus.windows.revoke(target, offset, length);
  }

  flushWindows(): void {
    this.bus.windows.flush();
  }

  /** Physical addresses as they are decoded now. A select whose mask has gaps is shown by its extent. */
  memoryMap(): MemoryMapEntry[] {
    return this.bus.map.regions.map(({ name, kind, base, offsetMask }) => ({
      name,
      kind,
      base,
      size: offsetMask + 1,
    }));
  }

  /** Reads physical memory behind the caches, and no device. Undefined unless all of the range is memory. */
  peek(address: number, length: number): Uint8Array | undefined {
    return this.bus.peek(address, length);
  }

  /** Writes physical memory behind the caches. Does nothing unless all of the range is RAM. */
  poke(address: number, bytes: Uint8Array): boolean {
    return this.bus.poke(address, bytes);
  }

  /** The pieces of the SDRAM that are not all 0, behind the caches. */
  filledSdram(): FilledGranule[] {
    return this.bus.filledSdram();
  }

  isRam(address: number, length: number): boolean {
    return this.bus.isRam(address, length);
  }

  /** Reports each different message once between resets. */
  warn(message: string): void {
    if (this.warned.admits(message)) this.report(message, false);
  }

  /** They hold between runs. Windows and translated code are not among them, and are made again. */
  savedFields(): SavedFields {
    return {
      clock: record({ now: count }),
      peripherals: record({ devices: eachOf(nested) }),
      bus: nested,
      cpu: nested,
      wires: nested,
      boardAlarm: alarm,
      lowPins: byte,
      warned: this.warned.saved,
      spinWatch: SpinWatch.saved,
      isCycleUnmodelled: flag,
      busHalt: optional(
        record({ kind: oneOf(['bus-contention', 'bus-stall']), message: sentence, pc: long }),
      ),
      boardHalt: sentence,
      watchdogExpired: flag,
    };
  }

  afterRestore(): void {
    this.pauseRequested = false;
    this.cpu.forecasts.forget();
  }

  private report(text: string, asAdvisory: boolean, where = ''): void {
    const pc = this.cpu.instructionAddress;
    const message = `${text} (${where}pc ${hex(pc)})`;
    this.options.onWarning?.({ message, pc, time: this.time, isAdvisory: asAdvisory });
  }

  /** There is none while someone must be told of each cycle. */
  private forecastOf({ write, address, size, time }: BusCycle, isUnmodelled: boolean): Forecast | undefined {
    if (write || this.onBusCycle) return undefined;
    const offset = address - this.bus.mbar;
    const unit = offset >= 0 && offset < Mbar.SIZE ? this.peripherals.unitAt(offset) : undefined;
    const forecast = isUnmodelled
      ? { until: this.spinWatch.nextLook(address, time) }
      : unit?.device?.forecast?.(offset - unit.offset, size);
    if (!forecast) return undefined;
    return { until: Math.min(forecast.until, this.nextDeadline), countsDownSince: forecast.countsDownSince };
  }

  private watchForSpin({ write, target, address, time }: BusCycle): void {
    this.isCycleUnmodelled = false;
    if (write || !this.spinWatch.completesSpin(target, address, time)) return;
    this.report(
      `the guest has spun for a second on a register that is not modelled, in ${target}`,
      true,
      `address ${hex(address)}, `,
    );
  }

  private runUntil(limit: number): RunOutcome {
    for (let debuggerPaused = false; ;) {
      this.catchUp();
      this.obeyBoardHalt();
      if (debuggerPaused) return 'debug';
      if (this.pauseRequested) {
        this.pauseRequested = false;
        return 'paused';
      }
      if (this.cpu.haltReason !== undefined) {
        if (!this.idle) return 'halted';
        this.warn(`halted until the watchdog expires: ${this.cpu.haltReason}`);
      }
      if (this.idle) return 'idle';
      if (this.time >= limit) return 'limit';
      this.sliceEnd = Math.min(limit, this.nextDeadline);
      debuggerPaused = this.cpu.run(this.sliceEnd) === 'paused';
    }
  }

  private obeyBoardHalt(): void {
    if (this.boardHalt && this.cpu.haltReason === undefined) this.cpu.halt(this.boardHalt);
  }

  private syncClock(): number {
    if (this.clock.now !== this.time) this.clock.advanceTo(this.time);
    return this.time;
  }

  /** Between instructions: rings the alarms that are due, and acts on the watchdog's. */
  private catchUp(): void {
    this.clock.advanceTo(this.time);
    if (this.watchdogExpired) this.reset('watchdog');
  }

  private resetAllButCore(cause: ResetCause): void {
    this.watchdogExpired = false;
    this.busHalt = undefined;
    this.warned.clear();
    // A watchdog may end the same spin again and again.
    if (cause !== 'watchdog') this.spinWatch.reset();
    this.bus.windows.revokeAll();
    if (cause === 'power-on') {
      this.bus.eraseMemories();
      this.caches?.powerOn();
      this.cpu.powerOn();
    }
    this.peripherals.reset(cause);
    this.bus.setMbar(Mbar.RESET);
    this.options.external.reset(cause, this.time);
  }

  private lockUp(kind: BusFailure, message: string): void {
    if (this.cpu.haltReason !== undefined) return;
    const pc = this.cpu.instructionAddress;
    this.busHalt = { kind, message: `${message} (pc ${hex(pc)})`, pc };
    this.cpu.halt(this.busHalt.message);
  }
}
