/** A power-on uses the last chip again, which no guest may be able to tell from a new one. */
import { MemoryMap } from '../../../../common/definitions/board';
import { assemble } from '../../../../harness/assembler';
import { TestBoard } from '../../../../harness/board';
import { SharedMachine } from '../../../../harness/shared-machine';
import { TestSystem } from '../../../../harness/system';
import { compileScriptText } from '../../../../sdk/toolchain/script';
import { differenceInState } from '../../../support/restores';

const bootFlash = assemble('.long 0, start; start: moveq #1,%d0; again: addq.l #1,%d2; bra.s again');

test.each([false, true])('Coyotos runs on it as on a new chip (caches: %s)', async (caches) => {
  const counts = await compileScriptText('counts.ts', 'for (let n = 0; ; n++) console.log("turn", n);');
  const machine = new SharedMachine();
  const [first, second] = [0, 1].map(() => {
    const system = new TestSystem({ machine, caches });
    system.waitForOutput(system.start(counts), 'turn 20');
    const { chip, console } = system.board;
    return {
      chip,
      console,
      state: system.board.save(),
      regions: chip.cpu.translatorCounters().regionsTranslated,
    };
  });
  expect(second.chip === first.chip).toBe(true);
  expect(second.console).toBe(first.console);
  expect(differenceInState(first.state, second.state, 'the board')).toBeUndefined();
  // A new chip would translate as much again. This one adds only what was still cold.
  expect(second.regions - first.regions).toBeLessThan(0.75 * first.regions);
});

test('it answers again after the devices were lost in mid-run', () => {
  const board = new TestBoard({ bootFlash }).powerOn();
  const { chip, devices } = board;
  devices.exchange = () => undefined;
  board.machine.attend();
  board.machine.runSlice(10);
  expect(board.events.at(-1).kind).toBe('devices-lost');
  delete devices.exchange;
  board.powerOn().machine.runSlice(21);
  expect([board.chip === chip, board.state.cycles, chip.cpu.registers.get(2)]).toEqual([true, 21, 10]);
});

test('a restore without power takes it too', () => {
  const board = new TestBoard({ bootFlash }).powerOn();
  const { chip, machine } = board;
  machine.runSlice(21);
  const saved = board.save();
  machine.runSlice(100);
  board.powerOff();
  board.restore(saved).machine.runSlice(20);
  expect([board.chip === chip, board.state.cycles, chip.cpu.registers.get(2)]).toEqual([true, 41, 20]);
});

test('one on which the emulator has failed is not used again', () => {
  const board = new TestBoard({ bootFlash }).powerOn();
  const { chip } = board;
  chip.run = () => {
    throw new Error('broken');
  };
  board.machine.runSlice(10);
  expect(board.state.reason).toMatch(/the emulator failed.*broken/);
  expect(board.powerOn().chip === chip).toBe(false);
});

test('each power-on may have flat regions', () => {
  const data = assemble('again: move.l (%sp),%d0; bra.s again');
  const directLoad = { segments: [{ address: MemoryMap.SDRAM_BASE, data }], entry: MemoryMap.SDRAM_BASE };
  const board = new TestBoard();
  for (let turn = 0; turn < 6; turn++) {
    board.powerOn({ directLoad }).chip.cpu.registers.set(15, MemoryMap.SDRAM_BASE);
    board.machine.runSlice(10_000);
  }
  expect(board.chip.cpu.translatorCounters().flatRegions).toBe(6);
});

test('a board whose shared machine has gone on to another says so', () => {
  const machine = new SharedMachine();
  const [earlier] = [new TestBoard({ machine }), new TestBoard({ machine })];
  expect(() => earlier.powerOn()).toThrow('a later board');
});

test('another engine, or caches, take a new chip', () => {
  const { machine } = new TestBoard({ bootFlash });
  const chipWith = (options) => {
    machine.powerOn({ switches: 0, straps: 0, seed: Uint8Array.of(1), wallClockMs: 0, ...options });
    return {
      translates: Boolean(machine.chip.cpu.translatorCounters()),
      caches: Boolean(machine.chip.caches),
    };
  };
  expect([{}, { engine: 'interpreter' }, {}, { caches: true }, {}].map(chipWith)).toEqual([
    { translates: true, caches: false },
    { translates: false, caches: false },
    { translates: true, caches: false },
    { translates: true, caches: true },
    { translates: true, caches: false },
  ]);
});

test('a breakpoint does not outlive the power', () => {
  const board = new TestBoard({ bootFlash }).powerOn();
  board.chip.cpu.debug.setBreakpoints([{ address: 10 }]);
  expect(board.chip.run(100)).toBe('debug');
  expect(board.powerOn().chip.run(100)).toBe('limit');
});

test.each(['power-on', 'restore'])('after a %s a breakpoint stops again at the same cycle', (way) => {
  const board = new TestBoard({ bootFlash }).powerOn();
  const start = board.save();
  function cycleOfStop() {
    const { chip } = board;
    chip.cpu.debug.setBreakpoints([{ address: 10 }]);
    chip.run(100);
    chip.cpu.debug.setBreakpoints([]);
    return chip.time;
  }
  expect(cycleOfStop()).toBe(1);
  if (way === 'restore') board.restore(start);
  else board.powerOn();
  expect(cycleOfStop()).toBe(1);
});
