/** Everything on the board outside the chip, wired together. docs/board.md describes it. */
import { EventEmitter } from 'node:events';
import { BUTTON_COUNT, ChipSelect, MemoryMap } from '../../common/definitions/board';
import { Refusal } from '../../common/errors';
import {
  type BusReply,
  type BusRequest,
  CoreSram,
  emptyReply,
  type PowerOnSignals,
  type Range,
  type WriteBurst,
} from '../../common/hardware/bus-messages';
import { VirtualClock } from '../../common/hardware/clock';
import { hex } from '../../common/hex';
import { Backplane, type DeviceCounters } from './backplane';
import { BoardCpld } from './cpld';
import type { FlashCells } from './flash/cells';
import { type FlashOperation, NorFlash } from './flash/nor-flash';
import { FLASH_PARTS, type FlashName } from './flash/parts';
import { FlashProgrammer } from './flash/programmer';
import { Gate } from './gate';
import { LcdController } from './lcd';
import { LinkPort } from './link-port';
import { Sram } from './sram';

const MAX_WARNINGS_PER_SESSION = 64;

/** As `BoardState` in devices.proto. */
export interface BoardState {
  powered: boolean;
  session: number;
  cycle: number;
  bootStage: number;
  bootFailure: number;
  bootInfo: number;
  latchClosed: boolean;
  leds: number;
  buttons: number;
  lcdVersion: number;
}

/** As `CutPowerInFlashRequest` in devices.proto. */
export interface FlashPowerCut {
  operation: number;
  progress: number;
  seed: number;
}

interface BoardEvents {
  /** The state has changed. */
  state: [BoardState];
  /** The host has changed something that the machine should ask about. */
  attention: [];
  /** The guest has moved a link counter, or the session has ended. */
  doorbell: [];
  flashOperation: [FlashName, FlashOperation];
}

export class Board extends EventEmitter<BoardEvents> {
  private readonly clock = new VirtualClock();
  private readonly warn = (message: string): void => this.noteWarning(message);
  private readonly cpld = new BoardCpld(this.clock, this.warn);
  readonly lcd = new LcdController(this.warn);
  readonly link: LinkPort;
  readonly flash: Record<FlashName, FlashProgrammer>;
  flashOperations = 0;

  private readonly chips: Record<FlashName, NorFlash>;
  private readonly backplane: Backplane;
  private powered = false;
  private lcdVersion = 0;
  private published: BoardState;
  private powerCut?: FlashPowerCut;
  private readonly warned = new Set<string>();
  private reply = emptyReply();

  /** `session` is where session numbers start: a service picks one that its last run cannot have used. */
  constructor(
    cells: Record<FlashName, FlashCells>,
    private session = 0,
  ) {
    super();
    const chip = (name: FlashName): NorFlash =>
      new NorFlash(FLASH_PARTS[name], cells[name], this.clock, this.warn, (operation) =>
        this.flashStarted(name, operation),
      );
    this.chips = { boot: chip('boot'), code: chip('code') };
    const linkSram = new Sram(MemoryMap.LINK_SIZE);
    const latchedBootFlash = new Gate(
      this.chips.boot,
      () => this.cpld.values.BOOT_LATCH !== 0,
      () => this.warn('the CPLD latch is closed, so an access to the boot flash went nowhere'),
    );
    this.backplane = new Backplane([
      { select: ChipSelect.BOOT_FLASH, name: 'boot-flash', device: latchedBootFlash },
      { select: ChipSelect.CODE_FLASH, name: 'code-flash', device: this.chips.code },
      { select: ChipSelect.CPLD, name: 'cpld', device: this.cpld },
      { select: ChipSelect.LCD, name: 'lcd', device: this.lcd },
      { select: ChipSelect.LINK, name: 'link', device: linkSram },
      { select: CoreSram.SRAM0, name: 'sram0', device: new Sram(MemoryMap.SRAM_SIZE) },
      { select: CoreSram.SRAM1, name: 'sram1', device: new Sram(MemoryMap.SRAM_SIZE) },
    ]);
    this.link = new LinkPort(linkSram.memory, this.cpld, (ranges) =>
      this.hostChanged(ChipSelect.LINK, ranges),
    );
    this.flash = {
      boot: new FlashProgrammer(this.chips.boot, (range) => this.hostChanged(ChipSelect.BOOT_FLASH, [range])),
      code: new FlashProgrammer(this.chips.code, (range) => this.hostChanged(ChipSelect.CODE_FLASH, [range])),
    };
    this.published = this.state;
  }

  get state(): BoardState {
    const { BOOT_STAGE, BOOT_FAILURE, BOOT_INFO, BOOT_LATCH, LEDS, BUTTONS } = this.cpld.values;
    return {
      powered: this.powered,
      session: this.session,
      cycle: this.clock.now,
      bootStage: BOOT_STAGE,
      bootFailure: BOOT_FAILURE,
      bootInfo: BOOT_INFO,
      latchClosed: BOOT_LATCH !== 0,
      leds: LEDS,
      buttons: BUTTONS,
      lcdVersion: this.lcdVersion,
    };
  }

  get counters(): DeviceCounters[] {
    return this.backplane.counters;
  }

  /** Serves one request of the bus stream. Without power, only a power-on has any effect. */
  exchange(request: BusRequest): BusReply {
    if (this.powered) for (const span of request.stores) this.backplane.store(span);
    if (request.stores.some(({ device }) => device === ChipSelect.LCD)) this.lcdVersion++;
    for (const burst of request.writes) this.write(burst);
    if (request.powerOn) this.powerOn(request.powerOn);
    else if (this.powered) this.act(request);
    this.publish();

    const { doorbell, lowPins } = this.cpld;
    const reply = { ...this.reply, ...this.backplane.takeChanges(), doorbell, lowPins };
    this.reply = emptyReply();
    this.cpld.doorbell = false;
    if (doorbell) this.emit('doorbell');
    return reply;
  }

  powerOff(): void {
    if (!this.powered) return;
    this.powered = false;
    this.backplane.clearMemories();
    this.reset(0);
  }

  setButton(button: number, pressed: boolean): void {
    if (!(Number.isInteger(button) && button >= 0 && button < BUTTON_COUNT)) {
      throw new Refusal(
        'INVALID_ARGUMENT',
        `there is no button ${button}: they are 0 to ${BUTTON_COUNT - 1}`,
      );
    }
    this.cpld.setButton(button, pressed);
    this.publish();
    this.emit('attention');
  }

  cutPowerInFlash(cut: FlashPowerCut): void {
    if (!(cut.operation >= 1)) throw new Refusal('INVALID_ARGUMENT', 'flash operations are counted from 1');
    if (!(cut.progress >= 0 && cut.progress <= 1)) {
      throw new Refusal('INVALID_ARGUMENT', `the progress must be from 0 to 1, not ${cut.progress}`);
    }
    this.powerCut = { ...cut, operation: this.flashOperations + cut.operation };
  }

  clearFaults(): void {
    this.powerCut = undefined;
    for (const chip of Object.values(this.chips)) chip.failingBlocks.clear();
  }

  private write({ device, offset, size, values, cycles }: WriteBurst): void {
    for (let index = 0; index < values.length && this.powered; index++) {
      this.clock.advanceTo(cycles[index]);
      this.backplane.write({ device, offset: offset + index * size, size }, values[index]);
      if (device === ChipSelect.CPLD) this.publish();
    }
    if (device === ChipSelect.LCD) this.lcdVersion++;
  }

  private act({ cycle, read, fetch, reset, powerOff }: BusRequest): void {
    this.clock.advanceTo(cycle);
    if (read) Object.assign(this.reply, this.backplane.read(read));
    if (fetch) this.reply.data = this.backplane.fetch(fetch);
    if (reset) this.reset(reset.straps);
    if (powerOff) this.powerOff();
  }

  private powerOn(signals: PowerOnSignals): void {
    this.powerOff();
    this.powered = true;
    this.clock.now = 0;
    this.cpld.powerOn(signals);
    this.reset(signals.straps);
  }

  private reset(straps: number): void {
    this.backplane.reset();
    this.cpld.holdStraps(straps);
    this.warned.clear();
    this.session++;
    this.lcdVersion++;
    this.publish();
    this.emit('doorbell');
  }

  private flashStarted(name: FlashName, operation: FlashOperation): void {
    this.flashOperations++;
    this.emit('flashOperation', name, operation);
    if (this.powerCut?.operation !== this.flashOperations) return;
    const { progress, seed } = this.powerCut;
    this.powerCut = undefined;
    this.chips[name].interrupt(progress, seed);
    this.powerOff();
    const what = `${operation.kind} at ${hex(operation.offset)} of the ${FLASH_PARTS[name].name}`;
    this.reply.powerLost = `an injected fault cut the power ${Math.round(100 * progress)}% into the ${what}`;
  }

  private hostChanged(device: number, ranges: Range[]): void {
    for (const range of ranges) this.backplane.markStale({ device, ...range });
    this.emit('attention');
  }

  /** Each warning is given once between resets, so that a guest's loop cannot flood the log. */
  private noteWarning(message: string): void {
    if (this.warned.has(message) || this.warned.size >= MAX_WARNINGS_PER_SESSION) return;
    this.warned.add(message);
    this.reply.warnings.push(message);
  }

  private publish(): void {
    const { state, published } = this;
    const keys = Object.keys(state) as (keyof BoardState)[];
    if (keys.every((key) => key === 'cycle' || state[key] === published[key])) return;
    this.published = state;
    this.emit('state', state);
  }
}
