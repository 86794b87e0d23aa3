/** The chip's debug port: sessions that look at it, one of which may control it and one trace it. */
import { Refusal } from '../../../common/errors';
import {
  type DebugRequest,
  type DebugResponse,
  type DebugResult,
  FREE_RUN,
  type Resume,
  type StartTrace,
  type Stop,
} from '../../../common/hardware/debug-messages';
import { hex } from '../../../common/hex';
import type { InputOf } from '../../../common/recording/inputs';
import type { Chip } from '../chip';
import type { History, Journey } from './history';
import { disassembleAll, readMemory, snapshotOf, writeMemory } from './inspect';
import { checkLimits } from './limits';
import type { Search } from './lookout';
import { RunControl } from './run-control';
import { isInScope } from './scope';
import { Tracer } from './tracer';

/** Whatever runs the chip. It calls the port's `afterRun` and `afterReset`, and `travel` if it has a history. */
export interface Debuggee {
  readonly chip: Chip | undefined;
  requireChip(): Chip;
  pause(reason: string): void;
  resume(): void;
  /** Told of what a debugger has changed, for a recording. */
  onWrite?(write: InputOf<'write-memory' | 'write-register'>): void;
}

/** A session is known by the function that sends it its responses. */
export type Session = (response: DebugResponse) => void;

export class DebugPort {
  /** With one, the debugger can run backwards. */
  history?: History;
  /** Set while it does. */
  private journey?: { steps: Journey<Stop>; isCancelled: boolean };
  /** Whether the debugger's latest run began before the end of the history. */
  private ranInPast = false;
  /** Whether the trace is passing over what it has shown before. */
  private isTraceMuted = false;
  private debugger?: { session: Session; control: RunControl; running: boolean };
  private trace?: { session: Session; tracer: Tracer; announced: boolean };

  constructor(private readonly debuggee: Debuggee) {}

  get isAttached(): boolean {
    return this.debugger !== undefined;
  }

  /** While it is, the debuggee calls `travel` instead of running the chip. */
  get isTravelling(): boolean {
    return this.journey !== undefined;
  }

  /** The instruction count beyond which the chip must not run before `afterRun` is called; 0 holds it. */
  get runLimit(): number {
    const tracer = this.trace?.tracer;
    return tracer?.full ? 0 : (tracer?.nextSample ?? Infinity);
  }

  serve(session: Session, request: DebugRequest): void {
    try {
      checkLimits(request);
      session({ result: this.carryOut(session, request) ?? {} });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      session({ refusal: error.message });
    }
    this.afterRun();
  }

  close(session: Session): void {
    if (this.trace?.session === session) this.trace = undefined;
    if (this.debugger?.session === session) {
      this.journey?.steps.return({ reason: 'STOP_REASON_PAUSE' });
      this.journey = undefined;
      if (this.debuggee.chip) this.debugger.control.prepare(this.debuggee.chip);
      this.debugger = undefined;
      this.debuggee.resume();
    }
    this.connectHooks();
  }

  /** Whenever the chip has come to stand still. */
  afterRun(): void {
    const { trace, debuggee } = this;
    if (this.journey) return;
    if (this.debugger) this.history?.afterRun();
    if (this.isTraceMuted !== this.isInPast) this.connectHooks();
    if (debuggee.chip) trace?.tracer.afterRun(debuggee.chip);
    if (trace && !trace.announced && trace.tracer.waiting > 0) {
      trace.announced = true;
      trace.session({ traceReady: true });
    }
    const stop = debuggee.chip && this.debugger?.running && this.debugger.control.takeStop(debuggee.chip);
    if (stop) this.stop(stop);
    else if (this.debugger?.running && this.hasReachedEnd) this.stopAtEnd(this.debugger.control);
  }

  /** Goes a little further backwards. */
  travel(): void {
    const step = this.journey!.steps.next();
    if (!step.done) return;
    this.journey = undefined;
    this.connectHooks();
    this.stop(step.value);
  }

  /** A power-on may bring a new chip. The watchdog's reset comes in mid-run. */
  afterReset(message: string, inMidRun: boolean): void {
    // The chip's hooks may be those of another port, which replays a recording.
    if (!this.debugger && !this.trace) return;
    const chip = this.debuggee.requireChip();
    this.trace?.tracer.begin(chip);
    this.connectHooks();
    if (!this.debugger || this.debugger.control.asid !== undefined) return;
    const stop: Stop = { reason: 'STOP_REASON_RESET', message };
    if (inMidRun) this.debugger.control.stopSoon(chip, stop);
    else this.stop(stop);
  }

  private carryOut(session: Session, request: DebugRequest): Partial<DebugResult> | void {
    const { readMemory: read, writeMemory: write, disassemble, writeRegister } = request;
    const chip = (): Chip => this.debuggee.requireChip();
    if (request.inspect) return { snapshot: snapshotOf(chip()) };
    if (read) return { data: readMemory(chip(), read.address, read.length, read.physical) };
    if (disassemble) return { instructions: disassembleAll(disassemble.address, disassemble.data) };
    if (request.readHistory) return { history: this.history?.extent };
    if (request.attach) return this.attach(session, request.attach.asid);
    if (request.startTrace) return this.startTrace(session, request.startTrace);
    if (request.readTrace || request.stopTrace) return this.readTrace(session, Boolean(request.stopTrace));

    if (this.debugger?.session !== session) throw new Refusal('FAILED_PRECONDITION', 'attach first');
    const { control, running } = this.debugger;
    if (request.pause && this.journey) return void (this.journey.isCancelled = true);
    if (this.journey) throw new Refusal('FAILED_PRECONDITION', 'the chip is running backwards');
    if (request.resume?.backwards)
      return this.turnBack({ plan: request.resume, asid: control.asid, shownPc: control.shownPc(chip()) });
    if (request.resume) return this.resume(control, request.resume);
    if (request.pause) return running ? this.stop({ reason: 'STOP_REASON_PAUSE' }) : undefined;
    if (request.readRegisters) return { registers: control.registers(chip()) };
    if (writeRegister || write) this.requirePresent();
    if (writeRegister) {
      control.writeRegister(chip(), writeRegister);
      return this.debuggee.onWrite?.({ kind: 'write-register', ...writeRegister });
    }
    if (write) return this.writeMemory(chip(), write.address, write.data, Boolean(write.physical));
    throw new Refusal('INVALID_ARGUMENT', 'the request holds no command');
  }

  /** All that follows a moment of the past has been given out, to files too, and must stay true. */
  private requirePresent(): void {
    if (this.history?.timeline.isLive === false)
      throw new Refusal('FAILED_PRECONDITION', 'the registers and memory of a replay cannot be changed');
    if (this.isInPast)
      throw new Refusal('FAILED_PRECONDITION', 'the past cannot be changed; `continue` leads to the present');
  }

  /** What comes before the first byte that is no RAM stays written. */
  private writeMemory(chip: Chip, address: number, data: Uint8Array, physical: boolean): void {
    const written = writeMemory(chip, address, data, physical);
    if (written > 0)
      this.debuggee.onWrite?.({
        kind: 'write-memory',
        address,
        data: Uint8Array.from(data.subarray(0, written)),
        physical,
      });
    if (written < data.length)
      throw new Refusal('OUT_OF_RANGE', `there is no RAM at ${hex(address + written)}`);
  }

  private attach(session: Session, asid: number | undefined): void {
    if (this.debugger) throw new Refusal('FAILED_PRECONDITION', 'a debugger is attached already');
    this.debugger = { session, control: new RunControl(asid), running: false };
    this.connectHooks();
    if (this.debuggee.chip) this.debuggee.pause('a debugger holds the board');
  }

  /** Without power, the next stop is the power-on. */
  private resume(control: RunControl, plan: Resume): void {
    if (this.debuggee.chip) control.prepare(this.debuggee.chip, plan);
    this.ranInPast = this.isInPast;
    this.debugger!.running = true;
    this.debuggee.resume();
  }

  private get isInPast(): boolean {
    return this.history !== undefined && !this.history.timeline.isAtEnd;
  }

  /** A live run stops at its present only when it comes from the past, and then goes on. */
  private get hasReachedEnd(): boolean {
    const timeline = this.history?.timeline;
    return timeline !== undefined && timeline.isAtEnd && (this.ranInPast || !timeline.isLive);
  }

  /** A program's end is its last instruction, since its memory may be gone afterwards. */
  private stopAtEnd(control: RunControl): void {
    const { chip } = this.debuggee;
    const message = this.history!.timeline.isLive
      ? 'this is the present; from here the run goes on anew'
      : 'the recording ends here';
    const end: Stop = { reason: 'STOP_REASON_END', message };
    if (chip && !isInScope(chip.cpu, control.asid))
      return this.turnBack({ plan: { ...FREE_RUN, step: true }, asid: control.asid }, end);
    this.stop((chip && this.ranInPast && control.breakpointHere(chip)) || end);
  }

  private turnBack(search: Search, reportAs?: Stop): void {
    const { history } = this;
    if (!history) throw new Refusal('FAILED_PRECONDITION', 'this chip has no history to run backwards in');
    this.debugger!.control.prepare(this.debuggee.requireChip());
    const way = history.goBack(search, () => this.journey!.isCancelled);
    function* steps(): Journey<Stop> {
      const stop = yield* way;
      return reportAs ?? stop;
    }
    this.journey = { steps: steps(), isCancelled: false };
    this.connectHooks();
    this.debugger!.running = true;
    this.debuggee.resume();
  }

  private stop(stop: Stop): void {
    this.debuggee.pause('a debugger holds the board');
    this.debugger!.running = false;
    this.debugger!.session({ stop });
  }

  private startTrace(session: Session, options: StartTrace): void {
    if (this.trace) throw new Refusal('FAILED_PRECONDITION', 'the board is being traced or profiled already');
    this.trace = { session, tracer: new Tracer(options), announced: false };
    if (this.debuggee.chip && !options.fromReset) this.trace.tracer.begin(this.debuggee.chip);
    this.connectHooks();
  }

  private readTrace(session: Session, isLast: boolean): Partial<DebugResult> {
    const { trace } = this;
    if (trace?.session !== session) throw new Refusal('FAILED_PRECONDITION', 'start a trace first');
    trace.announced = false;
    if (!isLast) return { records: trace.tracer.take() };
    this.trace = undefined;
    this.connectHooks();
    return { records: trace.tracer.take(), profile: trace.tracer.profile.result };
  }

  /** A chip that nobody watches has no hooks, and so runs at its full speed. */
  private connectHooks(): void {
    const { chip } = this.debuggee;
    if (!chip) return;
    const { debug } = chip.cpu;
    this.isTraceMuted = this.isTravelling || this.isInPast;
    const tracer = this.trace?.tracer.hasBegun && !this.isTraceMuted ? this.trace.tracer : undefined;
    const watchers = this.isTravelling ? [] : [tracer ?? [], this.debugger?.control ?? []].flat();
    const isWatched = watchers.length > 0;
    debug.onException = isWatched
      ? (event) => watchers.forEach((watcher) => watcher.onException(chip, event))
      : undefined;
    debug.onReturn = isWatched ? () => watchers.forEach((watcher) => watcher.onReturn(chip)) : undefined;
    debug.traceInstructions(tracer?.wantsInstructions ? (pc) => tracer.onInstruction(chip, pc) : undefined);
    chip.onBusCycle = tracer && ((cycle) => tracer.onBusCycle(chip, cycle));
  }
}
