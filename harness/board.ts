/** The real chip and the real devices in one process, without gRPC. It runs only when told to, in virtual time. */
import { MemoryMap } from '../common/definitions/board';
import { CORE_CLOCK_HZ } from '../common/definitions/mcf5485';
import type { SavedState } from '../common/hardware/saved-state';
import { hex } from '../common/hex';
import type { BoardDefinition } from '../common/parts/define';
import type { Firmware } from '../sdk/image';
import { CircuitBoard, type CircuitState } from '../services/devices/circuit-board';
import type { Placement } from '../services/devices/device';
import { FlashCells } from '../services/devices/flash/cells';
import { FittedParts } from '../services/devices/parts/fitted-parts';
import { PartValues } from '../services/devices/parts/part-values';
import type {
  Machine,
  MachineEventKind,
  MachineState,
  PowerOnOptions,
} from '../services/machine/control/machine';
import type { Chip, Engine } from '../services/machine/chip';
import { SharedMachine } from './shared-machine';

export interface FlashContents {
  bootFlash: Uint8Array;
  codeFlash: Uint8Array;
}

export type FlashPair = Record<'boot' | 'code', FlashCells>;

/** Flash contents are copied, and what they leave out is erased. */
export interface TestBoardOptions extends Partial<FlashContents> {
  /** Instead of contents: these very cells become the flashes. */
  cells?: FlashPair;
  engine?: Engine;
  caches?: boolean;
  /** Fitted beside the board's own. */
  extraDevices?: Placement[];
  /** What a board file would export. */
  board?: BoardDefinition;
  /** Instead of one of its own. */
  machine?: SharedMachine;
}

export type SavedBoard = Record<'machine' | 'devices', SavedState>;

export type PowerOptions = Partial<PowerOnOptions>;

const DEFAULT_LIMIT_SECONDS = 10;
const CONSOLE_TAIL = 2000;
const SIGNALS = { switches: 0, straps: 0, seed: Uint8Array.of(1), wallClockMs: Date.UTC(2020, 0, 1) };

function cellsWith(size: number, contents?: Uint8Array): FlashCells {
  if (contents?.length === size) return new FlashCells(Buffer.from(contents));
  const cells = FlashCells.erased(size);
  if (contents?.length) cells.store(0, contents);
  return cells;
}

export const flashesWith = ({ bootFlash, codeFlash }: Partial<FlashContents>): FlashPair => ({
  boot: cellsWith(MemoryMap.BOOT_FLASH_SIZE, bootFlash),
  code: cellsWith(MemoryMap.CODE_FLASH_SIZE, codeFlash),
});

export class TestBoard {
  /** LEDs and boot registers (`state`), buttons, the LCD, the flashes from outside, flash faults, counters. */
  readonly devices: CircuitBoard;
  readonly parts?: FittedParts;
  /** The parts' controls and readings. */
  readonly values: PartValues;
  /** All that PSC0 has sent, across resets. */
  console = '';
  readonly events: { kind: MachineEventKind; message: string }[] = [];
  /** The boot stages written since the last reset, each with its virtual time. */
  stages: { stage: number; cycle: number }[] = [];
  /** Is given the link's bytes as they arrive, between slices. Without it they wait for `takeLink`. */
  onLink?: (bytes: Buffer) => void;

  private readonly shared: SharedMachine;
  private toBoard: Buffer[] = [];
  private fromBoard: Buffer[] = [];
  private consoleSeen = 0;
  private session = 0;

  constructor(private readonly options: TestBoardOptions = {}) {
    const cells = options.cells ?? flashesWith(options);
    this.parts = options.board && new FittedParts({ definition: options.board });
    this.devices = new CircuitBoard(cells, 0, [
      ...(options.extraDevices ?? []),
      ...(this.parts?.placements ?? []),
    ]);
    this.values = new PartValues(this.devices, this.parts);
    this.shared = options.machine ?? new SharedMachine();
    this.shared.connect(this.devices);
    this.devices.on('attention', () => (this.machine.attention = true));
    this.devices.on('state', (state) => this.observe(state));
    this.machine.on('console', (bytes) => (this.console += Buffer.from(bytes).toString('latin1')));
    this.machine.on('event', (kind, message) => this.events.push({ kind, message }));
  }

  /** Power, `state`, `cutPowerAt` and the console's input. */
  get machine(): Machine {
    return this.shared.machineFor(this.devices);
  }

  get chip(): Chip {
    return this.machine.requireChip();
  }

  /** The machine's state and the devices', together. */
  get state(): MachineState & CircuitState {
    return { ...this.devices.state, ...this.machine.state };
  }

  get warnings(): string[] {
    return this.events
      .filter(({ kind }) => kind === 'warning' || kind === 'advisory')
      .map(({ message }) => message);
  }

  /** Starts from the boot flash. Nothing executes until one of the `run` methods is called. */
  powerOn(options: PowerOptions = {}): this {
    const { engine, caches } = this.options;
    this.machine.powerOn({ ...SIGNALS, engine, caches, ...options });
    return this;
  }

  /** Powers on with a kernel and a system image put straight into SDRAM. */
  load({ kernel, system, entry }: Firmware, options: PowerOptions = {}): this {
    const segments = [kernel, system].map(({ address, bytes }) => ({ address, data: bytes }));
    return this.powerOn({ ...options, directLoad: { segments, entry } });
  }

  reset(straps = 0): this {
    this.machine.reset(straps);
    return this;
  }

  powerOff(): void {
    this.machine.powerOff('the test turned the power off');
  }

  /** The hardware alone: not `console`, nor link bytes that have left the link or have yet to enter it. */
  save(): SavedBoard {
    return { machine: this.machine.save(), devices: this.devices.save() };
  }

  /** Goes on from there on this board's own engine. */
  restore({ machine, devices }: SavedBoard): this {
    this.devices.check(devices);
    this.machine.restore(machine, { engine: this.options.engine });
    this.devices.restore(devices);
    return this;
  }

  /** Copies of both flashes, fit for the constructor. */
  flashContents(): FlashContents {
    const { boot, code } = this.devices.flash;
    return {
      bootFlash: boot.read(0, MemoryMap.BOOT_FLASH_SIZE),
      codeFlash: code.read(0, MemoryMap.CODE_FLASH_SIZE),
    };
  }

  /** Queues any number of bytes, which enter the link as it has room. A reset drops them. */
  sendLink(bytes: Uint8Array): void {
    this.toBoard.push(Buffer.from(bytes));
  }

  /** The link's bytes since the last call. */
  takeLink(): Buffer {
    return Buffer.concat(this.fromBoard.splice(0));
  }

  /**
   * Runs until the condition holds, and says whether it did before the time was up or the board stopped for good.
   * The condition is tried between slices: at least every 5 ms of virtual time and whenever the CPU waits.
   */
  tryUntil(condition: () => unknown, seconds = DEFAULT_LIMIT_SECONDS): boolean {
    const { machine } = this;
    const end = machine.state.cycles + Math.round(seconds * CORE_CLOCK_HZ);
    for (;;) {
      this.serveLink();
      if (condition()) return true;
      if (machine.state.cycles >= end || !machine.step(end)) return false;
    }
  }

  /** As `tryUntil`, but fails with the board's state and the end of its console. */
  runUntil(condition: () => unknown, seconds = DEFAULT_LIMIT_SECONDS, what = String(condition)): void {
    if (this.tryUntil(condition, seconds)) return;
    const { state, reason, pc, cycles, idle, bootStage } = this.state;
    const where = `at pc ${hex(pc)}, cycle ${cycles}, boot stage ${bootStage}`;
    const details = [reason, ...this.warnings, this.console.slice(-CONSOLE_TAIL)].filter(Boolean).join('\n');
    throw new Error(`waited in vain for ${what}: the board is ${idle ? 'idle' : state} ${where}\n${details}`);
  }

  /** Lets virtual time pass, or less if the board stops for good. */
  run(seconds: number): void {
    this.tryUntil(() => false, seconds);
  }

  /** Runs until the console shows the pattern after the previous match, and gives the new text up to its end. */
  runUntilConsole(pattern: string | RegExp, seconds?: number): string {
    const matchEnd = (): number | undefined => {
      const text = this.console.slice(this.consoleSeen);
      const match = typeof pattern === 'string' ? pattern : pattern.exec(text)?.[0];
      const at = typeof pattern === 'string' ? text.indexOf(pattern) : text.search(pattern);
      return at < 0 ? undefined : this.consoleSeen + at + match!.length;
    };
    this.runUntil(() => matchEnd() !== undefined, seconds, `${pattern} on the console`);
    return this.console.slice(this.consoleSeen, (this.consoleSeen = matchEnd()!));
  }

  private observe({ session, bootStage, cycle }: CircuitState): void {
    if (session !== this.session) {
      this.session = session;
      this.stages = [];
      this.toBoard = [];
    }
    if (bootStage !== (this.stages.at(-1)?.stage ?? 0)) this.stages.push({ stage: bootStage, cycle });
  }

  private serveLink(): void {
    const { link, state } = this.devices;
    if (!state.powered) return;
    const received = link.receive();
    if (received.length > 0 && this.onLink) this.onLink(received);
    else if (received.length > 0) this.fromBoard.push(received);
    const waiting = this.toBoard.length === 1 ? this.toBoard[0] : Buffer.concat(this.toBoard);
    this.toBoard = [waiting.subarray(link.send(waiting))];
  }
}
