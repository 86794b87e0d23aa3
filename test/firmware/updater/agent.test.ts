import { CORE_CLOCK_HZ } from '../../../common/definitions/mcf5485';
import { CPLD_STRAP_FORCE_RECOVERY } from '../../../common/definitions/board';
import { BootInfo, Verdict } from '../../../common/definitions/boot';
import { ImageKind, Slot } from '../../../common/definitions/image';
import { TRIAL_SECONDS } from '../../../common/definitions/update';
import { makeBundle, signKeyUpdate, signRelease } from '../../../sdk/image/bundle';
import { stockFirmware } from '../../../sdk/image/firmware';
import { keyId } from '../../../sdk/image/keys';
import { describeBootFailure, describeVerdict } from '../../../sdk/image/verdicts';
import { KEYS } from '../../../harness/secure-boot/keys';
import { CHAIN, newFlash, realRelease } from '../../../harness/secure-boot/releases';
import { tinyFirmware } from '../../support/tiny-firmware';
import { UpdateBoard } from '../../../harness/secure-boot/update-board';
import { SharedMachine } from '../../../harness/shared-machine';
import { GOOD, TAMPERED } from '../tampering';

const installed = realRelease(2);
const machine = new SharedMachine();

async function runningBoard(options = {}) {
  const board = new UpdateBoard({ ...newFlash(installed), machine, ...options }).powerOn();
  await board.boot();
  return board;
}

describe('the agent refuses, before it touches the flash,', () => {
  let board: UpdateBoard;
  beforeAll(async () => void (board = await runningBoard()));
  afterEach(() => expect(board.devices.flashOperations).toBe(0));

  test.each(TAMPERED)('$name', async ({ release, image, verdict }) => {
    const kind = image === 'kernel' ? ImageKind.KERNEL : ImageKind.SYSTEM;
    await expect(board.install(makeBundle([], release))).rejects.toThrow(describeVerdict(verdict, kind));
  });

  test('a truncated or padded bundle', async () => {
    const bundle = makeBundle([], GOOD);
    for (const length of [3, 511, 600, GOOD.kernel.length + 100, bundle.length - 4]) {
      await expect(board.install(bundle.subarray(0, length))).rejects.toThrow(/is truncated/);
    }
    await expect(board.install(GOOD.kernel)).rejects.toThrow(/system image is missing/);
    await expect(board.install(Buffer.concat([bundle, Buffer.alloc(4)]))).rejects.toThrow(
      /impossible length/,
    );
  });

  test('an older version', async () => {
    await expect(board.install(makeBundle([], signRelease(tinyFirmware(), 1, KEYS.first)))).rejects.toThrow(
      /kernel is older/,
    );
  });

  test('a key update signed by a release key', async () => {
    await expect(board.install(signKeyUpdate(1, [KEYS.second], KEYS.first))).rejects.toThrow(
      describeVerdict(Verdict.UNTRUSTED_KEY, ImageKind.KEY_UPDATE),
    );
  });

  test('a key update that skips another', async () => {
    await expect(board.install(CHAIN[1])).rejects.toThrow(/skips an earlier key update/);
  });

  test('keys alone under which the running release would not boot', async () => {
    await expect(board.install(makeBundle(CHAIN.slice(0, 2)))).rejects.toThrow(
      /kernel has a signature by a key/,
    );
  });
});

describe('an update', () => {
  test.each([false, true])(
    'goes to the idle slot and stays once it has come up (caches: %s)',
    async (caches) => {
      const board = await runningBoard({ caches });
      const next = realRelease(3);
      const steps = (await board.install(makeBundle([], next))).map(({ step }) =>
        step.replace('UPDATE_STEP_', ''),
      );
      expect([...new Set(steps)]).toEqual(['SEND', 'VERIFY', 'ERASE', 'PROGRAM', 'COMMIT']);
      expect([board.holds('A', installed), board.holds('B', next)]).toEqual([true, true]);

      expect(await board.reset().boot()).toMatchObject({ slot: 'B', version: 3 });
      expect(board.state.bootInfo & BootInfo.TRIAL).toBeTruthy();
      board.run(2 * TRIAL_SECONDS);
      expect(board.events.map(({ kind }) => kind)).not.toContain('watchdog-reset');
      expect(await board.reset().boot()).toMatchObject({ slot: 'B', version: 3 });
      expect(board.state.bootInfo & BootInfo.TRIAL).toBeFalsy();
    },
  );

  test.each([
    ['halts', 'halt'],
    ['hangs', 'stop #0x2700; bra.s .'],
  ])('that %s is rolled back by the watchdog, with its keys', async (_name, code) => {
    const board = await runningBoard();
    await board.install(makeBundle(CHAIN.slice(0, 2), signRelease(tinyFirmware(code), 3, KEYS.second)));
    board.reset().runUntil(() => board.state.latchClosed);
    const started = board.state.cycles;
    board.runUntil(() => board.events.some(({ kind }) => kind === 'watchdog-reset'));
    expect((board.state.cycles - started) / CORE_CLOCK_HZ).toBeCloseTo(TRIAL_SECONDS, 1);
    expect(await board.boot()).toMatchObject({ slot: 'A', version: 2, keySequence: 0 });
    expect(describeBootFailure(board.state.bootFailure)).toMatch(/slot B: its release did not come up/);
  });

  test('fails on a bad block and leaves the running release', async () => {
    const board = await runningBoard();
    board.devices.flash.code.failBlock(Slot.SIZE + Slot.SYSTEM);
    await expect(board.install(makeBundle([], GOOD))).rejects.toThrow(/failed to erase or program/);
    expect(await board.reset().boot()).toMatchObject({ slot: 'A', version: 2 });
  });

  test('is refused after a load straight into memory, which hands over no keys', async () => {
    const board = new UpdateBoard(newFlash()).load(stockFirmware());
    expect(await board.boot()).toMatchObject({ slot: '', rootKey: '', releaseKeys: [] });
    await expect(board.install(makeBundle([], GOOD))).rejects.toThrow(/does not trust/);
  });
});

describe('a key rotation', () => {
  const tiny = (key: keyof typeof KEYS) => signRelease(tinyFirmware(), 9, KEYS[key]);

  test('lets both keys verify while it lasts', async () => {
    const board = await runningBoard();
    await board.install(CHAIN[0]);
    expect(await board.reset().boot()).toMatchObject({
      version: 2,
      keySequence: 1,
      releaseKeys: [KEYS.first, KEYS.second].map(keyId),
    });
    for (const release of [tiny('first'), tiny('second')]) {
      await board.install(makeBundle([], release));
      expect(board.holds('A', release)).toBe(true);
    }
  });

  test('retires the old key against replays, recovery and an old code flash', async () => {
    const board = await runningBoard();
    const oldCodeFlash = board.flashContents().codeFlash;
    await board.install(makeBundle(CHAIN.slice(0, 2), realRelease(2, KEYS.second)));
    await board.reset().boot();
    expect(await board.reset().boot()).toMatchObject({ keySequence: 2, releaseKeys: [keyId(KEYS.second)] });

    const replay = makeBundle([CHAIN[0]], tiny('first'));
    await expect(board.install(CHAIN[0])).rejects.toThrow(/key update is older/);
    await expect(board.install(replay)).rejects.toThrow(/does not trust/);
    await board.reset(CPLD_STRAP_FORCE_RECOVERY).boot();
    await expect(board.install(replay)).rejects.toThrow(/does not trust/);
    board.devices.flash.code.write(0, oldCodeFlash);
    expect(await board.reset().boot()).toMatchObject({ slot: '' });
    expect(board.state.bootFailure & 0xff).toBe(Verdict.UNTRUSTED_KEY);
  });

  test.each([0, CPLD_STRAP_FORCE_RECOVERY])(
    'that a board has missed is caught up through the chain (straps %i)',
    async (straps) => {
      const board = new UpdateBoard({ ...newFlash(installed), machine }).powerOn({ straps });
      await board.boot();
      await board.install(makeBundle(CHAIN, realRelease(7, KEYS.third)));
      await board.reset().boot();
      expect(await board.reset().boot()).toMatchObject({
        version: 7,
        keySequence: 4,
        releaseKeys: [keyId(KEYS.third)],
      });
    },
  );
});
