// The ColdFire V4e core (MCF548x Reference Manual, chapter 3): time, interrupts and exceptions around the engines.
import {
  Cacr,
  ControlRegister,
  FaultStatus,
  ResetConfiguration,
  Sr,
  Vbr,
  Vector,
} from '../../../common/definitions/mcf5485';
import { count, flag, integer, long, nested, optional, text } from '../../../common/hardware/field-kinds';
import type { Saveable, SavedFields } from '../../../common/hardware/saved-state';
import { hex } from '../../../common/hex';
import { FlatMemory } from '../jit/flat-memory';
import { LineAccess } from '../jit/line-access';
import { Translator, type TranslatorCounters } from '../jit/translator';
import { Forecasts } from '../mmu/forecasts';
import { Mmu } from '../mmu/mmu';
import { Physical } from '../mmu/physical';
import { Shortcuts } from '../mmu/shortcuts';
import { VirtualMemory } from '../mmu/virtual-memory';
import { DebugHooks } from './debug-hooks';
import { decode } from '../cpu/decoder';
import { describeExceptionAt, describeHalt, enterException } from './exceptions';
import { HostExecution, NO_EXCEPTION } from './execution';
import { Polling } from './polling';
import type { AccessSize, HostMemory } from '../cpu/host-memory';
import { isGenerated } from '../cpu/instruction';
import { createInterpreter, type Interpreter } from '../cpu/interpreter/interpreter';
import { Exit, MAX_INSTRUCTION_BYTES, NO_SEQUEL, POINTER_BIAS, State } from '../cpu/layout';
import type { Caches, PhysicalBus, PhysicalMemory } from '../cpu/ports';
import { Registers, SP } from '../cpu/registers';

export type Engine = 'jit' | 'interpreter';

export interface CoreOptions {
  /** The translator by default. */
  engine?: Engine;
  /** How many runs make a block worth translating. For tests: 0 translates everything. */
  hotRuns?: number;
  /** For tests: merges regions after a few crossings, long before that pays. */
  mergeEarly?: boolean;
  /** Makes caches that hold data. Without them, caches are transparent. */
  caches?: (physical: PhysicalMemory, host: HostMemory) => Caches;
  /** Told of what is allowed, but almost surely the guest's mistake. */
  warn?: (message: string) => void;
}

/** Totals since power-on. */
export interface CoreCounters {
  instructions: number;
  exceptions: number;
  interrupts: number;
  instructionTlbMisses: number;
  dataTlbMisses: number;
  tlbLoads: number;
}

/** How often generated code has spared the host its slow paths. All but the first two wrap at 32 bits. */
export interface ShortcutCounters {
  /** Instructions of loops that only poll, which were counted without being run. */
  instructionsSkipped: number;
  missesEntered: number;
  forecastReads: number;
  entriesLoaded: number;
  /** Shortcuts that those loads made ahead of the access. */
  dataShortcutsAhead: number;
  codeShortcutsAhead: number;
}

const BUDGET = State.BUDGET >> 2;
const EXIT = State.EXIT >> 2;
const SEQUEL = State.SEQUEL >> 2;
const MISSES_ENTERED = State.MISSES_ENTERED >> 2;
/** V8 swaps in optimised code only between calls, so generated code returns at least this often. */
const MAX_SLICE = 200_000;
const NON_MASKABLE = 7;
/** In characters; far more than any reason needs. */
const MAX_HALT_REASON = 4096;
/** The bits of CACR that start an invalidation and read as zero. */
const CACR_COMMANDS = Cacr.DCINVA | Cacr.BCINVA | Cacr.ICINVA;
/** The bits of CACR that decide where an access goes. */
const CACR_ROUTING = Cacr.DW | Cacr.DDSP | Cacr.IDSP | Cacr.DEC | Cacr.IEC | Cacr.DDCM | Cacr.IDCM;
/** NOP, HALT, then a MOVEC that no program would use. */
const SEMIHOSTING_CALL = Buffer.from('4e714ac84e7bf000', 'hex');

/** One instruction takes one cycle, whether it completes or faults. Exception entry takes none. */
export class Core implements Saveable {
  readonly name = 'the CPU';
  readonly savedVersion = 1;
  readonly registers: Registers;
  readonly mmu: Mmu;
  readonly physical: Physical;
  readonly debug: DebugHooks;
  readonly forecasts: Forecasts;
  /** Set from a halt until the next reset. */
  haltReason?: string;
  /** If set, serves the HALT sequence of ColdFire semihosting, with D0 and D1. */
  onSemihost?: (operation: number, argument: number) => void;
  private readonly words: Int32Array;
  /** An instruction's three words, last first. */
  private readonly fetchBuffer: Uint16Array;
  private readonly shortcuts: Shortcuts;
  private readonly memory: VirtualMemory;
  private readonly caches?: Caches;
  private readonly execution: HostExecution;
  private readonly interpreter: Interpreter;
  private readonly translator?: Translator;
  private readonly polling: Polling;
  /** The time at which the budget will be spent. */
  private sliceEnd = 0;
  private idleCycles = 0;
  private exceptions = 0;
  private missesEntered = 0;
  private interrupts = 0;
  private stopped = false;
  private runEnded = false;
  private inHostInstruction = false;
  private haltAddress = 0;
  private nonMaskableEdge = false;
  /** When the latest handler was entered. No interrupt comes before its first instruction. */
  private enteredAt = -1;

  constructor(
    host: HostMemory,
    private readonly bus: PhysicalBus,
    private readonly options: CoreOptions = {},
  ) {
    this.words = host.words;
    this.fetchBuffer = new Uint16Array(host.wasm.buffer, State.FETCH_BUFFER, MAX_INSTRUCTION_BYTES / 2);
    const registers = (this.registers = new Registers(host));
    const forecasts = (this.forecasts = new Forecasts(host, () => this.cycles));
    const shortcuts = (this.shortcuts = new Shortcuts(host, forecasts, () => this.endSlice()));
    const mmu = (this.mmu = new Mmu(host, registers, shortcuts, options.caches !== undefined));
    const physical = (this.physical = new Physical(host, bus));
    const caches = (this.caches = options.caches?.(physical, host));
    const parts = { host, registers, mmu, shortcuts, forecasts, physical, caches };
    this.debug = new DebugHooks(parts, () => this.endRun());
    this.memory = new VirtualMemory(parts, this.debug);
    this.polling = new Polling(parts, {
      now: () => this.cycles,
      stepPlainly: () => this.runSlice(1) === Exit.NONE && !this.runEnded && !this.interruptPending,
      skip: (instructions) => (this.sliceEnd += instructions),
    });
    this.execution = new HostExecution(registers, this.memory, {
      writeControlRegister: (number, value) => this.writeControlRegister(number, value),
      stop: () => (this.stopped = true),
      halt: () => this.executeHalt(),
      returned: () => this.debug.onReturn?.(),
      pushCacheLine: (cache, setAndWay) => caches?.push(cache, setAndWay),
      touchInstructionLine: (address) => caches?.touch(address),
    });
    this.interpreter = createInterpreter(host, {
      read: (address, size, modify) => this.read(address, size, modify),
      write: (address, size, value) => this.write(address, size, value),
      fetch: () => this.fetch(),
    });
    if (options.engine !== 'interpreter') {
      const translator = (this.translator = new Translator(
        host,
        shortcuts,
        this.interpreter,
        new FlatMemory(parts, bus, this.debug),
        options.hotRuns,
        options.mergeEarly,
      ));
      this.memory.codePageOf = (address, supervisor, top, cached) =>
        translator.codePageOf(address, supervisor, top, cached);
      const lines = caches?.inMemory && new LineAccess(host, physical, caches.inMemory);
      if (lines) this.memory.beforeLineShortcut = () => translator.useLines(lines);
      if (!caches)
        this.memory.onRegisterAccess = () => translator.expectRegisters(registers.pc, registers.supervisor);
    }
    this.words[SEQUEL] = NO_SEQUEL;
    registers.sr = Sr.RESET;
  }

  /** Virtual time. During an instruction it already counts that instruction. */
  get cycles(): number {
    return this.sliceEnd - this.words[BUDGET];
  }
  private set cycles(cycles: number) {
    this.sliceEnd = cycles + this.words[BUDGET];
  }

  get instructions(): number {
    return this.cycles - this.idleCycles;
  }

  /** The instruction that is running, or that halted the core; otherwise the next. */
  get instructionAddress(): number {
    if (this.haltReason !== undefined) return this.haltAddress;
    return this.inHostInstruction ? this.execution.instructionAddress : this.registers.pc;
  }

  /** In STOP, with no interrupt to end it. */
  get waiting(): boolean {
    return this.stopped && !this.interruptPending;
  }

  /** The highest level that the interrupt controller requests, or 0. */
  get interruptLevel(): number {
    return this.level;
  }
  set interruptLevel(level: number) {
    if (level === this.level) return;
    this.nonMaskableEdge = level === NON_MASKABLE;
    this.level = level;
    this.endSlice();
  }

  counters(): CoreCounters {
    const { fetchTlb, dataTlb } = this.mmu;
    return {
      instructions: this.instructions,
      exceptions: this.exceptions + this.words[MISSES_ENTERED],
      interrupts: this.interrupts,
      instructionTlbMisses: fetchTlb.misses,
      dataTlbMisses: dataTlb.misses,
      tlbLoads: fetchTlb.loads + dataTlb.loads,
    };
  }

  /** Unlike `counters`, these depend on the engine. */
  translatorCounters(): TranslatorCounters | undefined {
    const { translator } = this;
    return (
      translator && { ...translator.counters, lines: translator.lines && { ...translator.lines.counters } }
    );
  }

  /** These depend on the engine too. */
  shortcutCounters(): ShortcutCounters {
    const word = (address: number): number => this.words[address >> 2] >>> 0;
    return {
      instructionsSkipped: this.polling.instructionsSkipped,
      missesEntered: this.missesEntered,
      forecastReads: word(State.FORECAST_READS),
      entriesLoaded: word(State.ENTRIES_LOADED),
      dataShortcutsAhead: word(State.DATA_SHORTCUTS_AHEAD),
      codeShortcutsAhead: word(State.CODE_SHORTCUTS_AHEAD),
    };
  }

  /** What a power-on does, before the reset. */
  powerOn(): void {
    this.translator?.powerOn();
  }

  /** Resets the core, which reads SP and PC from addresses 0 and 4. */
  reset(): void {
    this.resetTo(0, 0);
    this.registers.set(SP, this.physical.read(0, 4));
    this.registers.pc = this.physical.read(4, 4);
    if (this.registers.pc & 1) this.halt(`fault on fault: the reset vector ${hex(this.registers.pc)} is odd`);
  }

  /** Resets the core without a bus cycle. */
  resetTo(pc: number, stackPointer: number): void {
    const { registers } = this;
    this.haltReason = undefined;
    this.stopped = false;
    this.enteredAt = this.cycles;
    registers.cacr = registers.vbr = registers.otherA7 = 0;
    registers.sr = Sr.RESET;
    for (let index = 0; index < SP; index++) registers.set(index, 0);
    registers.set(0, ResetConfiguration.D0);
    registers.set(1, ResetConfiguration.D1);
    registers.set(SP, stackPointer);
    registers.pc = pc;
    registers.fpu.reset();
    registers.emac.reset();
    this.caches?.control(0);
    this.mmu.reset();
    this.remap();
  }

  /** They are the same on either engine, and hold only between runs. Memory and MBAR are the bus's. */
  savedFields(): SavedFields {
    return {
      registers: nested,
      mmu: nested,
      ...(this.caches && { caches: nested }),
      cycles: count,
      idleCycles: count,
      exceptions: count,
      interrupts: count,
      stopped: flag,
      haltReason: optional(text(MAX_HALT_REASON)),
      haltAddress: long,
      level: integer(0, NON_MASKABLE),
      nonMaskableEdge: flag,
      enteredAt: integer(-1, Number.MAX_SAFE_INTEGER),
    };
  }

  /** Time may have gone back, so what was noted of a later cycle no longer holds. */
  afterRestore(): void {
    this.debug.passBreakpoint(-1, -1);
    this.polling.startAfresh();
  }

  /** Runs until the time `limit`, `endRun`, STOP or a halt; or until `debug` pauses it. */
  run(limit: number): 'ran' | 'paused' {
    const { debug } = this;
    this.runEnded = false;
    debug.pause = undefined;
    while (!this.runEnded && this.haltReason === undefined && this.cycles < limit) {
      const heldOff = this.enteredAt === this.cycles;
      const pending = this.interruptPending;
      if (pending && !heldOff) {
        this.takeInterrupt();
      } else if (this.stopped) {
        break;
      } else if (debug.stepping || this.registers.systemByte & Sr.T) {
        this.step();
      } else if (!pending && this.polling.isWorthTrying(limit) && !debug.isActive) {
        this.polling.runForward(limit);
      } else {
        this.runSlice(pending ? 1 : Math.min(limit - this.cycles, MAX_SLICE, this.polling.patience));
      }
    }
    return debug.pause ? 'paused' : 'ran';
  }

  /** From a callback: makes `run` return after the current instruction. */
  endRun(): void {
    this.runEnded = true;
    this.endSlice();
  }

  /** For a replay: enters the handler that `run` would enter first, if any, and executes nothing. */
  takePendingInterrupt(): void {
    if (this.interruptPending && this.enteredAt !== this.cycles) this.takeInterrupt();
  }

  /** For a debugger. As on a probe, it also ends a STOP. */
  jumpTo(pc: number): void {
    this.registers.pc = pc;
    this.stopped = false;
  }

  /** Lets time pass without instructions. */
  idle(until: number): void {
    this.idleCycles += until - this.cycles;
    this.sliceEnd = until;
  }

  /** Stops the core until the next reset. */
  halt(reason: string): void {
    this.haltAddress = this.instructionAddress;
    this.haltReason ??= reason;
    this.endRun();
  }

  /** The bus's earlier answers about memory no longer hold. */
  remap(): void {
    this.physical.forget();
    this.shortcuts.dropAll();
  }

  /** MOVEC, which a debugger may use too. Registers that the chip lacks ignore it. */
  writeControlRegister(number: number, value: number): void {
    const { registers } = this;
    if (number === ControlRegister.VBR) {
      registers.vbr = (value & Vbr.BASE) >>> 0;
    } else if (number === ControlRegister.MBAR) {
      this.bus.setMbar(value);
    } else if (number === ControlRegister.CACR) {
      if ((registers.cacr ^ value) & CACR_ROUTING) this.mmu.forgetAll();
      registers.cacr = value & ~CACR_COMMANDS;
      this.caches?.control(value);
    } else {
      this.mmu.writeControlRegister(number, value);
    }
  }

  private get level(): number {
    return this.words[State.INTERRUPT_LEVEL >> 2];
  }
  private set level(level: number) {
    this.words[State.INTERRUPT_LEVEL >> 2] = level;
  }

  private get interruptPending(): boolean {
    const mask = (this.registers.systemByte & Sr.INTERRUPT_MASK) >> Sr.INTERRUPT_MASK_SHIFT;
    return this.level > mask || this.nonMaskableEdge;
  }

  /** Makes generated code return after the current instruction. */
  private endSlice(): void {
    const { words } = this;
    if (words[MISSES_ENTERED] > 0) {
      this.exceptions += words[MISSES_ENTERED];
      this.missesEntered += words[MISSES_ENTERED];
      this.enteredAt = this.sliceEnd - words[State.BUDGET_AT_ENTRY >> 2];
      words[MISSES_ENTERED] = 0;
    }
    this.sliceEnd -= words[BUDGET];
    words[BUDGET] = 0;
    this.forecasts.endSlice();
  }

  /** Gives the `Exit`, which has been dealt with. */
  private runSlice(budget: number): number {
    const { words } = this;
    // A single instruction may be traced, or have an interrupt waiting behind it.
    words[State.MAY_REFILL >> 2] = +(budget > 1 && !this.caches && !this.debug.isActive);
    // An instruction that TypeScript has done since the last slice may have left forecasts, timed by no budget.
    this.forecasts.endSlice();
    this.sliceEnd += budget;
    words[BUDGET] = budget;
    this.interpreter.run();
    this.translator?.lines?.settle();
    const exit = words[EXIT];
    words[EXIT] = Exit.NONE;
    this.endSlice();
    if (exit >= Exit.HOST) this.executeInHost(exit - Exit.HOST);
    else if (exit >= Exit.EXCEPTION) this.takeException(exit - Exit.EXCEPTION);
    else if (exit >= Exit.MISS) this.takeMiss(exit - Exit.MISS);
    else if (exit === Exit.FAULT) this.takeException(Vector.ACCESS_ERROR);
    else if (exit === Exit.HOT) this.translateHot();
    else if (exit === Exit.CROSSING) this.translator?.sampleCrossing();
    else if (exit === Exit.BREAKPOINT) this.endRun();
    return exit;
  }

  /** One that generated code has recorded, but could not enter. */
  private takeMiss(status: number): void {
    this.memory.fault = status;
    this.memory.faultAddress =
      status === FaultStatus.TLB_MISS_OPWORD ? this.registers.pc : this.mmu.mmuar >>> 0;
    this.takeException(Vector.ACCESS_ERROR);
  }

  private translateHot(): void {
    const { pc, supervisor } = this.registers;
    this.translator?.translateHot(
      pc,
      supervisor,
      this.shortcuts.codeTop(pc),
      this.shortcuts.hasCachedCode(pc),
    );
  }

  /** One instruction, for the trace bit or a debugger. Exceptions do not chain. */
  private step(): void {
    const { cycles, exceptions, debug } = this;
    const traced = this.registers.systemByte & Sr.T;
    this.runSlice(1);
    if (this.cycles === cycles) return;
    if (traced && this.exceptions === exceptions && this.haltReason === undefined)
      this.takeException(Vector.TRACE);
    if (!debug.stepping) return;
    debug.pause ??= { reason: 'step' };
    this.endRun();
  }

  private executeInHost(opword: number): void {
    this.inHostInstruction = true;
    const vector = this.execution.run(opword);
    this.inHostInstruction = false;
    if (vector !== NO_EXCEPTION) this.takeException(vector);
  }

  private executeHalt(): void {
    const { registers } = this;
    const start = this.execution.instructionAddress - 2;
    const { onSemihost } = this;
    if (onSemihost && start % 4 === 0 && SEMIHOSTING_CALL.equals(this.debug.readMemory(start, 8))) {
      registers.pc += 4;
      onSemihost(registers.get(0), registers.get(1));
    } else {
      this.halt(describeHalt(this.debug, this.instructionAddress, registers.get(SP)));
    }
  }

  private takeInterrupt(): void {
    const { level } = this;
    this.nonMaskableEdge = false;
    this.interrupts++;
    this.takeException(this.bus.acknowledgeInterrupt(level), level);
  }

  private takeException(vector: number, level = 0): void {
    if (this.haltReason !== undefined) return;
    const { registers, memory } = this;
    const { pc } = registers;
    const address = vector === Vector.ACCESS_ERROR ? memory.faultAddress : undefined;
    let status: number = vector === Vector.ADDRESS_ERROR ? FaultStatus.FETCH_ERROR : FaultStatus.NONE;
    if (address !== undefined) status = memory.fault;
    this.debug.onException?.({ vector, status, pc, address });
    this.exceptions++;
    this.stopped = false;
    this.enteredAt = this.cycles;
    const failure = enterException(registers, memory, vector, status, level);
    if (!failure && registers.pc !== 0) return;
    const what = describeExceptionAt(this.debug, pc, vector, status);
    if (failure) this.halt(`fault on fault: ${what} met ${failure}`);
    else
      this.options.warn?.(`${what} has no handler: its vector at ${hex(registers.vbr + 4 * vector)} holds 0`);
  }

  private read(address: number, size: AccessSize, modify: number): number {
    const value = this.memory.read(address, size, modify !== 0);
    if (this.memory.fault) this.words[EXIT] = Exit.FAULT;
    return value;
  }

  private write(address: number, size: AccessSize, value: number): number {
    this.memory.write(address, size, value);
    return (this.words[EXIT] = this.memory.fault ? Exit.FAULT : Exit.NONE);
  }

  /** See `InterpreterHost.fetch`. */
  private fetch(): number {
    const { memory, words } = this;
    const { pc } = this.registers;
    if (this.debug.stopsAt(pc, this.cycles)) {
      words[EXIT] = Exit.BREAKPOINT;
      return 0;
    }
    const mayGainShortcut = !this.shortcuts.hasCode(pc);
    // The fetch is part of the instruction's cycle, and whatever ends the slice must not undo that.
    words[BUDGET]--;
    const opword = memory.fetch(pc, true);
    const lookAgain = mayGainShortcut && this.shortcuts.hasCode(pc);
    const form = decode(opword);
    const length = lookAgain ? 0 : (form?.length ?? 2);
    if (form && isGenerated(form.row) && !form.row.flow && !lookAgain && this.shortcuts.hasCachedCode(pc))
      words[SEQUEL] = pc + length;
    this.fetchBuffer[2] = opword;
    for (let offset = 2; offset < length && !memory.fault; offset += 2) {
      this.fetchBuffer[2 - offset / 2] = memory.fetch((pc + offset) >>> 0, false);
    }
    if (memory.fault) {
      words[EXIT] = Exit.FAULT;
      return 0;
    }
    words[BUDGET]++;
    return lookAgain ? 0 : State.FETCH_BUFFER + MAX_INSTRUCTION_BYTES - POINTER_BIAS;
  }
}
