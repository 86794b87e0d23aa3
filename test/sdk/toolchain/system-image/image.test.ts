import { readFileSync } from 'node:fs';
import { BootStage } from '../../../../common/definitions/boot';
import { CORE_CLOCK_HZ } from '../../../../common/definitions/mcf5485';
import { UpdateMessage } from '../../../../common/definitions/update';
import { prebuiltPath } from '../../../../common/paths';
import { compileC } from '../../../../sdk/toolchain/c';
import { makeFirmware } from '../../../../sdk/image/firmware';
import { packSystemImage } from '../../../../sdk/toolchain/system-image';
import { readSystemImage, writeSystemImage } from '../../../../sdk/toolchain/system-image/archive';
import { TestBoard } from '../../../../harness/board';
import { SharedMachine } from '../../../../harness/shared-machine';
import { TestSystem } from '../../../../harness/system';
import { CROSS_COMPILER, describeNeeding } from '../../../support/tools';
import { build, sampleOf } from '../../../support/system-programs';

const machine = new SharedMachine();
const stock = readFileSync(prebuiltPath('system.bin'));
const { root, entries } = readSystemImage(stock);
const { elf } = entries.find(({ name }) => name === 'names')!;

function expectPanic(systemImage: Uint8Array, message: RegExp): void {
  const board = new TestBoard({ machine }).load(makeFirmware({ systemImage }));
  board.runUntil(() => board.state.bootStage === BootStage.PANIC);
  expect(board.console).toMatch(message);
}

test('the stock image boots, and its update agent answers', () => {
  const system = new TestSystem({ machine });
  expect(system.board.state.bootStage).toBe(BootStage.RUNNING);
  system.send(UpdateMessage.QUERY);
  expect(system.awaitFrame(UpdateMessage.STATE).body.length).toBeGreaterThan(0);
});

test('packing nothing new, or the same program again, changes no byte', () => {
  expect(packSystemImage([]).equals(stock)).toBe(true);
  expect(packSystemImage([{ name: 'names', elf }]).equals(stock)).toBe(true);
});

test.each([
  ['a bad name', () => packSystemImage([{ name: 'a/b', elf }]), /"a\/b" cannot name a system program/],
  ['a bad program', () => packSystemImage([{ name: 'mine', elf: stock }]), /mine: not an ELF file/],
  ['a foreign image', () => packSystemImage([], elf), /not a system image/],
  ['a truncated image', () => packSystemImage([], stock.subarray(0, stock.length - 100)), /truncated/],
  ['a newer format', () => packSystemImage([], Buffer.from(stock).fill(9, 7, 8)), /format version 9/],
  [
    'too many programs',
    () => packSystemImage(Array.from({ length: 20 }, (_, index) => ({ name: `p${index}`, elf }))),
    /the limit is 26/,
  ],
])('%s is refused', (_, pack, message) => expect(pack).toThrow(message));

test('an image without its servers says so on the console', () => {
  expectPanic(
    writeSystemImage({ root, entries: entries.slice(0, 2) }),
    /panic: cannot read the system image's archive/,
  );
});

describeNeeding(CROSS_COMPILER)('programs of your own', () => {
  test('start at boot with the console for output, and their endings are logged', async () => {
    const [hello, server, ipc] = await Promise.all([
      compileC(sampleOf('hello')),
      build('shared-service'),
      build('ipc'),
    ]);
    const systemImage = packSystemImage([
      { name: 'greeter', elf: hello },
      { name: 'service', elf: server },
    ]);
    const system = new TestSystem({ machine, systemImage });
    system.board.runUntilConsole(/Hello from Coyotos!\s+greeter exited with status 0/);
    expect(system.run(ipc, { args: ['look_up', '@system/service'] }).stdout).toBe('no error\n');
  });

  test('when the update agent has ended, its messages do not block the link', async () => {
    const system = new TestSystem({
      machine,
      systemImage: packSystemImage([{ name: 'updater', elf: await build('crash') }]),
    });
    system.board.runUntilConsole(/updater faulted at pc 0x100\w+: fault 4, address 0x1234/);
    for (let count = 0; count < 3; count++) system.send(UpdateMessage.QUERY);
    expect(system.counts().programs).toBe(0);
  });

  test('an update agent that stops reading holds up the link only once, and then loses its messages', async () => {
    const system = new TestSystem({
      machine,
      systemImage: packSystemImage([{ name: 'updater', elf: await build('shared-service') }]),
    });
    const secondsForCounts = (): number => {
      const start = system.board.state.cycles;
      for (let count = 0; count < 3; count++) system.send(UpdateMessage.QUERY);
      system.counts();
      return (system.board.state.cycles - start) / CORE_CLOCK_HZ;
    };
    expect(secondsForCounts()).toBeCloseTo(1, 1);
    expect(secondsForCounts()).toBeCloseTo(0, 1);
  });

  test('any server that faults stops the system and is named, even while the root waits for it', async () => {
    const crash = await build('crash');
    for (const name of [
      'bank',
      'memory',
      'constructor',
      'link',
      'names',
      'buttons',
      'file-server',
      'drivers',
      'loader',
    ]) {
      expectPanic(packSystemImage([{ name, elf: crash }]), new RegExp(`panic: ${name} faulted at pc 0x100`));
    }
  });
});
