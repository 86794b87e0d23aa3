/** The chip on its board: power, reset and slices of execution. Nothing here depends on the host's time. */
import { EventEmitter } from 'node:events';
import { MemoryMap } from '../../../common/definitions/board';
import { messageOf, Refusal } from '../../../common/errors';
import type { BusReply, PowerOnSignals } from '../../../common/hardware/bus-messages';
import { checkState, restoreState, type SavedState, saveState } from '../../../common/hardware/saved-state';
import { WarningFilter } from '../../../common/hardware/warning-filter';
import { hex } from '../../../common/hex';
import type { InputOf } from '../../../common/recording/inputs';
import { Chip, type Engine } from '../chip';
import { DebugPort } from '../debug/debug-port';
import { type BusTransport, DevicePort } from '../bus/device-port';
import type { InputLog } from '../recording/input-log';
import { DEVICES_LOST } from './devices-lost';
import { type ConnectedChip, hasCaches, saveableMachine } from '../saved-machine';

/** What a busy guest has stored or posted reaches the devices, and the host's changes reach it, within 5 ms of virtual time. */
const SLICE_CYCLES = 1_000_000;
/** A slice also ends after this many transactions, each of which costs the host as much as thousands of cycles. */
const SLICE_TRANSACTIONS = 64;
const CONSOLE_PORT = 0;
const MAX_DIRECT_LOAD_MIB = 32;
/** Between two resets that the host asks for. */
const MAX_ADVISORIES = 500;
/** For a chip that has not been powered on yet. */
const NO_SIGNALS = { switches: 0, straps: 0, seed: new Uint8Array(), wallClockMs: 0 };

type BuiltChip = ConnectedChip & { engine: Engine; asNew: SavedState };

export interface DirectLoad {
  segments: { address: number; data: Uint8Array }[];
  entry: number;
}

export interface PowerOnOptions extends PowerOnSignals {
  engine?: 'jit' | 'interpreter';
  caches?: boolean;
  directLoad?: DirectLoad;
}

export interface MachineState {
  state: 'off' | 'running' | 'halted' | 'paused';
  reason: string;
  cycles: number;
  instructions: number;
  pc: number;
  idle: boolean;
}

export type MachineEventKind =
  | 'power-on'
  | 'power-off'
  | 'reset'
  | 'watchdog-reset'
  | 'halted'
  | 'warning'
  | 'advisory'
  | 'devices-lost'
  | 'paused'
  | 'resumed';

interface MachineEvents {
  event: [kind: MachineEventKind, message: string];
  console: [Uint8Array];
  doorbell: [];
}

function checkDirectLoad({ segments }: DirectLoad): void {
  const { SDRAM_BASE, SDRAM_SIZE } = MemoryMap;
  if (segments.reduce((total, { data }) => total + data.length, 0) > MAX_DIRECT_LOAD_MIB * 2 ** 20)
    throw new Refusal('RESOURCE_EXHAUSTED', `a direct load is limited to ${MAX_DIRECT_LOAD_MIB} MiB`);
  for (const { address, data } of segments) {
    if (address < SDRAM_BASE || address + data.length > SDRAM_BASE + SDRAM_SIZE) {
      const sdram = `${hex(SDRAM_BASE)} to ${hex(SDRAM_BASE + SDRAM_SIZE - 1)}`;
      throw new Refusal(
        'OUT_OF_RANGE',
        `${data.length} bytes at ${hex(address)} do not lie in SDRAM (${sdram})`,
      );
    }
  }
}

function startFromMemory(chip: Chip, { segments, entry }: DirectLoad): void {
  chip.setUpAsProbe({ ramBase: MemoryMap.SDRAM_BASE, mbar: MemoryMap.MBAR_BASE, cause: 'power-on' });
  for (const { address, data } of segments) chip.poke(address, data);
  chip.cpu.registers.pc = entry;
}

export class Machine extends EventEmitter<MachineEvents> {
  /** The instruction count at which an injected fault cuts the power. */
  cutPowerAt = Infinity;
  /** Set when the devices call for attention; the next slice asks them why. */
  attention = false;
  readonly debugPort = new DebugPort(this);

  private powered?: BuiltChip;
  /** The chip that last had power. It is used again for its translated code, unless it was being watched. */
  private unpowered?: BuiltChip;
  private log?: InputLog;
  private onHold = false;
  private offState: MachineState = {
    state: 'off',
    reason: 'the board has not been powered yet',
    cycles: 0,
    instructions: 0,
    pc: 0,
    idle: false,
  };
  private pauseReason?: string;
  private haltReported = false;
  /** Found in mid-instruction, and acted on once the chip has stopped. */
  private powerLoss?: { kind: 'power-off' | 'devices-lost'; reason: string };
  /** Counts down only while the chip executes, since only then can it be asked to pause. */
  private transactionsLeft = Infinity;
  private consoleBytes: number[] = [];
  /** A watchdog can lead the guest to the same trouble again and again, which users need hear of only once. */
  private readonly advised = new WarningFilter(MAX_ADVISORIES);

  constructor(private readonly transport: BusTransport) {
    super();
  }

  get chip(): Chip | undefined {
    return this.powered?.chip;
  }

  get state(): MachineState {
    const { chip } = this;
    if (!chip) return this.offState;
    const state = this.pauseReason !== undefined ? 'paused' : chip.halt ? 'halted' : 'running';
    const reason = this.pauseReason ?? chip.halt?.message ?? '';
    const { time: cycles, instructions, idle } = chip;
    return { state, reason, cycles, instructions, pc: chip.cpu.registers.pc, idle };
  }

  /** Whether `runSlice` has something to do. If not, only `skipTo` or the host can change that. */
  get busy(): boolean {
    const { chip } = this;
    if (!chip || this.held) return false;
    return (
      this.attention || chip.instructions >= this.cutPowerAt || (chip.halt ? !this.haltReported : !chip.idle)
    );
  }

  /** When an alarm next rings on either side of the bus, or Infinity. A halted chip's clock runs only for its watchdog. */
  get nextDeadline(): number {
    const { chip } = this;
    return !chip || this.held || (chip.halt && !chip.idle) ? Infinity : chip.nextDeadline;
  }

  /** Between `hold` and `release`. */
  get isOnHold(): boolean {
    return this.onHold;
  }

  /** By the host, a debugger, or a trace that has yet to be read. Virtual time stands still. */
  private get held(): boolean {
    return this.onHold || this.pauseReason !== undefined || this.debugPort.runLimit === 0;
  }

  requireChip(): Chip {
    if (!this.chip) throw new Refusal('FAILED_PRECONDITION', `the board is off: ${this.offState.reason}`);
    return this.chip;
  }

  powerOn(options: PowerOnOptions): void {
    if (options.directLoad) checkDirectLoad(options.directLoad);
    this.powerOff('the board is being powered on again');
    const { switches, straps, seed, wallClockMs, engine = 'jit', caches = false, directLoad } = options;
    const built = this.chipWith(engine, caches);
    if (built === this.unpowered) restoreState(saveableMachine(built), built.asNew);
    const { chip, port } = this.givePower(built);
    port.powerOnSignals = { switches, straps, seed, wallClockMs };
    if (directLoad) startFromMemory(chip, directLoad);
    else chip.reset('power-on');
    this.settle();
    if (!this.powered) throw new Refusal('UNAVAILABLE', this.offState.reason);
    this.log?.add(chip, { kind: 'power-on', switches, straps, seed, wallClockMs, caches, directLoad });
    this.reportReset('power-on', 'the board was powered on');
  }

  powerOff(reason: string): void {
    this.meetIfLogging();
    // No later check could see what the board has done since the last.
    if (this.powered) this.log?.check(this.powered.chip);
    this.switchOff(reason);
  }

  /** The devices have gone, and the power with them. */
  loseDevices(): void {
    this.dropPower('devices-lost', DEVICES_LOST);
  }

  reset(straps = 0): void {
    this.release();
    const chip = this.requireChip();
    if (this.powered) this.powered.port.straps = straps;
    this.log?.check(chip, false);
    this.log?.add(chip, { kind: 'reset', straps });
    chip.reset('pin');
    this.settle();
    if (this.powered) this.reportReset('reset', 'the board was reset');
  }

  /** Stops the chip and its clock until `resume` or the power goes. */
  pause(reason: string): void {
    this.requireChip();
    this.pauseReason = reason;
    this.emit('event', 'paused', reason);
  }

  resume(): void {
    if (this.pauseReason === undefined) return;
    this.pauseReason = undefined;
    this.emit('event', 'resumed', 'the debugger let the board go on');
  }

  /** Keeps the chip and the devices at one instruction, until `release`, a reset or a loss of power. */
  hold(): void {
    this.meetDevices();
    this.onHold = this.powered !== undefined;
  }

  release(): void {
    this.onHold = false;
    this.meetIfLogging();
  }

  /** From now on every input is stamped in `log`, and the state is checked there at intervals. */
  logInputs(log: InputLog | undefined): void {
    this.log = log;
    if (this.powered) this.powered.port.marksMeetings = log !== undefined;
  }

  /** The devices have called for attention. During a recording the host waits for that, even while the chip does not run. */
  attend(): void {
    this.attention = true;
    this.meetIfLogging();
  }

  /** The devices see all that the guest has done, and take their waiting inputs, as the next slice would have them. */
  meetDevices(): void {
    if (!this.powered || this.onHold) return;
    this.powered.port.synchronise(this.powered.chip.time, true);
    this.settle();
  }

  /** For the debug port. */
  onWrite(write: InputOf<'write-memory' | 'write-register'>): void {
    this.log?.add(this.chip, write);
  }

  /** Save the devices after it, or within the same hold. The guest cannot tell that it was done. */
  save(): SavedState {
    this.meetDevices();
    this.requireChip();
    return saveState(saveableMachine(this.powered!));
  }

  /** Refuses what `restore` would, and changes nothing. */
  check(state: unknown): void {
    checkState(saveableMachine(this.chipFor(state)), state);
  }

  /**
   * Goes on from a saved state, with or without power now. Restore the devices too before the next slice.
   * The chip stays the same object, and keeps its translated code, unless the engine or the caches differ.
   */
  restore(state: unknown, { engine, hold = false }: { engine?: Engine; hold?: boolean } = {}): void {
    const built = this.chipFor(state, engine);
    const instructionsLeft = this.cutPowerAt - (this.chip?.instructions ?? 0);
    restoreState(saveableMachine(built), state);
    this.givePower(built);
    this.onHold = hold;
    this.cutPowerAt = built.chip.instructions + instructionsLeft;
    this.attention = true;
    this.haltReported = false;
    this.advised.clear();
    this.debugPort.afterReset('the board was restored from a snapshot', false);
  }

  writeConsole(data: Uint8Array): void {
    const chip = this.requireChip();
    const room = chip.inputRoom(CONSOLE_PORT);
    if (data.length > room) {
      throw new Refusal('RESOURCE_EXHAUSTED', `the console has room for only ${room} more bytes of input`);
    }
    this.log?.add(chip, { kind: 'console', data });
    chip.receive(CONSOLE_PORT, data);
    this.settle();
  }

  /** Executes until the chip waits, a slice has passed or `maxCycles` have. The devices have then seen it all. */
  runSlice(maxCycles = Infinity): void {
    if (!this.powered || !this.busy) return;
    const { chip, port } = this.powered;
    try {
      port.synchronise(chip.time, this.attention);
      const lastInstruction = Math.min(this.cutPowerAt, this.debugPort.runLimit);
      const cycles = Math.min(maxCycles, SLICE_CYCLES, lastInstruction - chip.instructions);
      this.transactionsLeft = SLICE_TRANSACTIONS;
      // A debugger's stop can leave a request to pause behind, which a run of no cycles uses up.
      if (cycles > 0 && !this.powerLoss && chip.run(cycles) === 'debug') chip.run(0);
      this.transactionsLeft = Infinity;
      port.synchronise(chip.time, false);
    } catch (error) {
      return this.fail(chip, error);
    }
    this.settle();
    if (this.powered) this.log?.checkIfDue(chip);
    if (this.powered && chip.instructions >= this.cutPowerAt) {
      this.cutPowerAt = Infinity;
      this.powerOff(`an injected fault cut the power at instruction ${chip.instructions}`);
    }
    this.debugPort.afterRun();
  }

  /** Executes a slice or waits for an alarm, but not beyond `time`. False if only the host can make it go on. */
  step(time: number): boolean {
    if (this.onHold) return false;
    if (this.busy) this.runSlice(time - this.state.cycles);
    else if (this.state.state === 'running' || this.nextDeadline < Infinity) this.skipTo(time);
    else return false;
    return true;
  }

  /** Lets time pass while the chip waits, up to `time` or the next alarm. */
  skipTo(time: number): void {
    const { chip } = this;
    if (!chip || this.busy || this.held) return;
    try {
      chip.skipTo(Math.min(time, this.nextDeadline));
    } catch (error) {
      return this.fail(chip, error);
    }
    this.settle();
  }

  private fail(chip: Chip, error: unknown): void {
    this.switchOff(`the emulator failed near ${hex(chip.cpu.registers.pc)}: ${messageOf(error)}`);
    if (this.unpowered?.chip === chip) this.unpowered = undefined;
  }

  private switchOff(reason: string): void {
    this.powered?.port.powerOff(this.powered.chip.time);
    this.dropPower(this.powerLoss?.kind ?? 'power-off', this.powerLoss?.reason ?? reason);
  }

  private meetIfLogging(): void {
    if (this.log) this.meetDevices();
  }

  private chipFor(state: unknown, engine = this.powered?.engine ?? 'jit'): BuiltChip {
    return this.chipWith(engine, hasCaches(state));
  }

  private chipWith(engine: Engine, caches: boolean): BuiltChip {
    const latest = this.powered ?? this.unpowered;
    if (latest?.engine === engine && Boolean(latest.chip.caches) === caches) return latest;
    return this.build(engine, caches);
  }

  private givePower(built: BuiltChip): BuiltChip {
    built.port.marksMeetings = this.log !== undefined;
    this.unpowered = undefined;
    return (this.powered = built);
  }

  private build(engine: Engine, caches: boolean): BuiltChip {
    const port: DevicePort = new DevicePort(this.transport, NO_SIGNALS, {
      flushWindows: () => chip.flushWindows(),
      revokeWindows: (...range) => chip.revokeWindows(...range),
      onReply: (reply) => {
        chip.setBoardDeadline(port.nextDeadline);
        this.actOn(reply, chip);
      },
      onReset: (cause) => {
        this.haltReported = false;
        if (cause === 'watchdog') this.reportReset('watchdog-reset', 'the watchdog reset the board');
        else this.advised.clear();
      },
    });
    const chip: Chip = new Chip({
      external: port,
      engine,
      caches,
      onTransmit: (byte) => void this.consoleBytes.push(byte),
      onWarning: ({ message, isAdvisory }) => this.warn(message, isAdvisory),
    });
    return { chip, port, engine, asNew: saveState(saveableMachine({ chip, port })) };
  }

  private actOn(reply: BusReply | undefined, chip: Chip): void {
    this.attention = false;
    if (!reply) this.powerLoss = { kind: 'devices-lost', reason: DEVICES_LOST };
    else if (reply.powerLost) this.powerLoss = { kind: 'power-off', reason: reply.powerLost };
    if (this.powerLoss || --this.transactionsLeft === 0) chip.pause();
    if (!reply) return;
    if (reply.tookInputs) this.log?.add(chip, { kind: 'board', inputs: [] });
    chip.hearBoard(reply);
    if (reply.doorbell) this.emit('doorbell');
  }

  private warn(message: string, isAdvisory: boolean): void {
    this.emit('event', isAdvisory && this.advised.admits(message) ? 'advisory' : 'warning', message);
  }

  private reportReset(kind: 'power-on' | 'reset' | 'watchdog-reset', message: string): void {
    this.emit('event', kind, message);
    this.debugPort.afterReset(message, kind === 'watchdog-reset');
  }

  /** Reports what the chip has done, now that it stands still. */
  private settle(): void {
    if (this.consoleBytes.length > 0) this.emit('console', Uint8Array.from(this.consoleBytes.splice(0)));
    if (this.powerLoss) return this.dropPower(this.powerLoss.kind, this.powerLoss.reason);
    const halt = this.chip?.halt;
    if (!halt || this.haltReported) return;
    this.haltReported = true;
    this.emit('event', 'halted', halt.message);
  }

  private dropPower(kind: 'power-off' | 'devices-lost', reason: string): void {
    if (!this.powered) return;
    this.log?.add(this.powered.chip, { kind: 'power-off', reason });
    this.offState = { ...this.state, state: 'off', reason, idle: false };
    this.unpowered = this.powered.chip.isWatched ? undefined : this.powered;
    this.powered = this.pauseReason = this.powerLoss = undefined;
    this.onHold = false;
    this.emit('event', kind, reason);
  }
}
