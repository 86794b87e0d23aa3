import { Acr, Cacr, ControlRegister, Rambar } from '../../../../common/definitions/mcf5485';
import { assemble, long } from '../../../../harness/assembler';
import { BareMachine } from '../../../../services/machine/bare/bare-machine';
import { ENGINES, MMUBAR, modelledCaches, RAM_SIZE, Rig, STACK, START } from '../rig';

const DATA = 0x100000;
const LOOP = 0x8000;
const control = (number, value) => (rig) => rig.cpu.writeControlRegister(number, value);
const flatRegions = (rig) => rig.cpu.translatorCounters().flatRegions;

/** Sums the long at an address 100 times, in user mode, and gives what came of it. */
function sum(rig, address = DATA) {
  rig.registers.sr = 0x2700;
  rig.registers.set(15, STACK);
  rig.registers.set(8, address);
  rig.registers.sr = 0;
  rig.runFrom(LOOP);
  return [rig.state(), rig.cpu.debug.pause, rig.cycles];
}

/** Runs the loop until it is translated, and again after a change. Both engines must then agree. */
function compareAfter(change, { address, ...options } = {}) {
  const [interpreted, translated] = [ENGINES.interpreter, { engine: 'jit', hotRuns: 5 }].map((engine) => {
    const rig = new Rig({ ...engine, ...options });
    rig.put(
      LOOP,
      'moveq #0,%d2; moveq #100,%d3; again: add.l (%a0),%d2; subq.l #1,%d3; bne.s again; trap #0',
    );
    rig.put(DATA, long(7));
    sum(rig);
    if (engine.engine === 'jit') expect(flatRegions(rig)).toBe(1);
    change(rig);
    return { rig, outcome: sum(rig, address) };
  });
  expect(translated.outcome).toEqual(interpreted.outcome);
  return translated.rig;
}

test.each([
  ['a core SRAM covers the address', control(ControlRegister.RAMBAR0, DATA | Rambar.V)],
  ["the MMU's registers cover it", control(ControlRegister.MMUBAR, DATA | 1)],
  ['an ACR keeps users out', control(ControlRegister.ACR0, Acr.ENABLE | Acr.MATCH_BOTH | Acr.SP)],
  ['CACR keeps users out', control(ControlRegister.CACR, Cacr.DDSP)],
  [
    'a debugger watches it',
    (rig) => rig.cpu.debug.setWatchpoints([{ address: DATA, length: 4, kind: 'read' }]),
  ],
  [
    'the MMU maps it elsewhere',
    (rig) => {
      rig.enableMmu();
      rig.map(LOOP, LOOP, { fetch: true });
      rig.map(DATA, START);
    },
  ],
])('memory is no longer flat once %s', (_what, change) => {
  const rig = compareAfter(change);
  expect(rig.registers.get(2)).not.toBe(700);
  expect(flatRegions(rig)).toBe(1);
});

test('memory is no longer flat once the data cache is on', () => {
  const rig = compareAfter(control(ControlRegister.CACR, Cacr.DEC), { caches: modelledCaches });
  expect(rig.cpu.caches.counters.data.hits).toBeGreaterThanOrEqual(99);
});

test.each([RAM_SIZE - 4, RAM_SIZE - 3, RAM_SIZE, MMUBAR, -2])(
  'a flat load from %i stays within memory',
  (address) => {
    const rig = compareAfter(() => {}, { address });
    expect(rig.cycles.length > 0).toBe(address !== RAM_SIZE - 4);
  },
);

test('a guest that keeps losing its flat regions gets ordinary ones', () => {
  const rig = compareAfter((rig) => {
    for (let turn = 0; turn < 6; turn++) {
      rig.cpu.remap();
      sum(rig);
    }
  });
  // The loop gets one, and so does the block before it, which is hot by the sixth run.
  expect([flatRegions(rig), rig.cpu.translatorCounters().regionsTranslated]).toEqual([3, 5]);
});

test('a loop that goes on from SDRAM to the system SRAM stores to each', () => {
  const [ramBase, sram] = [0x40000000, 0xf0010000];
  const { chip } = new BareMachine({ entry: ramBase, segments: [] }, { ramBase, hotRuns: 5 });
  const { cpu } = chip;
  chip.poke(ramBase, assemble('move.l #500,%d3; again: addq.l #1,(%a0); subq.l #1,%d3; bne.s again; halt'));
  for (const address of [ramBase + DATA, sram]) {
    cpu.haltReason = undefined;
    cpu.registers.pc = ramBase;
    cpu.registers.set(8, address);
    chip.run(10_000);
    expect(Buffer.from(cpu.debug.readMemory(address, 4)).readUInt32BE()).toBe(500);
  }
  expect(cpu.translatorCounters()).toMatchObject({ flatRegions: 1, regionsTranslated: 2 });
});
