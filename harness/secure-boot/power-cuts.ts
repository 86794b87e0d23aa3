/** Cuts the power all through an installation, and checks what the next boot runs. */
import { ok, rejects, strictEqual } from 'node:assert';
import { BootStage } from '../../common/definitions/boot';
import { KeyRecord, Slot } from '../../common/definitions/image';
import { hex } from '../../common/hex';
import { SeededRandom } from '../../common/seeded-random';
import { makeBundle, type SignedRelease } from '../../sdk/image/bundle';
import { keyId } from '../../sdk/image/keys';
import type { FlashOperation } from '../../services/devices/flash/nor-flash';
import { type FlashContents, flashesWith, type FlashPair } from '../board';
import { SharedMachine } from '../shared-machine';
import { KEYS } from './keys';
import { CHAIN, newFlash, realRelease } from './releases';
import { UpdateBoard } from './update-board';

interface Scenario {
  start: FlashContents;
  bundle: Buffer;
  /** Nothing if the board begins in recovery. */
  old?: SignedRelease;
  fresh: SignedRelease;
  /** The release keys after the bundle's key updates. */
  freshKeys: string[];
}

/** Sweeps may run side by side, so each has a machine of its own. */
type Sweep = Scenario & { machine: SharedMachine };

interface Cut {
  name: string;
  /** The flashes, which are all that outlives the power. */
  leftBehind(): Promise<FlashPair> | FlashPair;
}

interface Operation extends FlashOperation {
  chip: 'boot' | 'code';
  instructions: number;
}

const OLD_KEYS = [keyId(KEYS.first)];

/** Slot A holds version 1 and slot B the running version 2, so that a bootable slot is overwritten. */
async function makeUsedBoard(): Promise<{ start: FlashContents; old: SignedRelease }> {
  const old = realRelease(2);
  const board = new UpdateBoard(newFlash(realRelease(1))).powerOn();
  await runThrough(board, makeBundle([], old));
  return { start: board.flashContents(), old };
}

let used: ReturnType<typeof makeUsedBoard> | undefined;
const usedBoard = (): ReturnType<typeof makeUsedBoard> => (used ??= makeUsedBoard());

export const SCENARIOS: Record<string, () => Promise<Scenario>> = {
  'an update': async () => {
    const fresh = realRelease(3);
    return { ...(await usedBoard()), fresh, bundle: makeBundle([], fresh), freshKeys: OLD_KEYS };
  },
  'the start of a key rotation': async () => {
    const { start, old } = await usedBoard();
    return { start, old, fresh: old, bundle: CHAIN[0], freshKeys: [KEYS.first, KEYS.second].map(keyId) };
  },
  "a key's retirement": async () => {
    const fresh = realRelease(2, KEYS.second);
    return {
      ...(await usedBoard()),
      fresh,
      bundle: makeBundle(CHAIN.slice(0, 2), fresh),
      freshKeys: [keyId(KEYS.second)],
    };
  },
  'a recovery': async () => {
    const [damaged, fresh] = [realRelease(1), realRelease(3)];
    damaged.kernel[damaged.kernel.length - 1] ^= 1;
    return { start: newFlash(damaged), fresh, bundle: makeBundle([], fresh), freshKeys: OLD_KEYS };
  },
};

/** Installs, boots the release on trial, and boots it again, which seals its keys. */
async function runThrough(board: UpdateBoard, bundle: Buffer): Promise<void> {
  await board.boot();
  await board.install(bundle);
  await board.reset().boot();
  await board.reset().boot();
}

async function operationsOf({ start, bundle, machine }: Sweep): Promise<Operation[]> {
  const board = new UpdateBoard({ ...start, machine });
  const operations: Operation[] = [];
  board.devices.on('flashOperation', (chip, operation) => {
    const result = Uint8Array.from(operation.result);
    operations.push({ ...operation, result, chip, instructions: board.state.instructions });
  });
  await runThrough(board.powerOn(), bundle);
  return operations;
}

function writesStatus({ chip, offset }: Operation): boolean {
  const inControl = (offset % Slot.SIZE) - Slot.CONTROL;
  return chip === 'boot'
    ? offset % KeyRecord.SIZE < KeyRecord.SEQUENCE
    : inControl >= 0 && inControl < Slot.CHAIN - Slot.CONTROL;
}

async function runUntilCut(
  { start, bundle, machine }: Sweep,
  arm: (board: UpdateBoard) => void,
): Promise<FlashPair> {
  const cells = flashesWith(start);
  const board = new UpdateBoard({ cells, machine });
  arm(board);
  await rejects(runThrough(board.powerOn(), bundle), /an injected fault cut the power/);
  return cells;
}

/** What a cut in the last of these operations leaves, without running the board up to there again. */
function replay(start: FlashContents, operations: Operation[], progress: number, seed: number): FlashPair {
  const flashes = flashesWith(start);
  operations.forEach(({ chip, offset, result }, index) => {
    const cells = flashes[chip];
    if (index < operations.length - 1) cells.store(offset, result);
    else cells.storePartly(offset, result, progress, seed);
  });
  return flashes;
}

/**
 * Every erase and every write of a status field, and `seeded` each of other writes and of instructions. The seeded
 * ones are injected into a running board, and show that a replay leaves the same bytes.
 */
async function planCuts(scenario: Sweep, seeded: number): Promise<Cut[]> {
  const operations = await operationsOf(scenario);
  const random = new SeededRandom(operations.length);
  const replayed = (index: number, progress: number, seed = random.uint32()): Cut => {
    const { kind, offset, chip } = operations[index];
    return {
      name: `${Math.round(100 * progress)}% into the ${kind} at ${hex(offset)} of the ${chip} flash`,
      leftBehind: () => replay(scenario.start, operations.slice(0, index + 1), progress, seed),
    };
  };
  const injected = (index: number, progress: number, seed = random.uint32()): Cut => {
    const twin = replayed(index, progress, seed);
    return {
      name: twin.name,
      async leftBehind() {
        const cut = { operation: index + 1, progress, seed };
        const left = await runUntilCut(scenario, ({ devices }) => devices.cutPowerInFlash(cut));
        const expected = await twin.leftBehind();
        for (const flash of ['boot', 'code'] as const)
          ok(left[flash].bytes.equals(expected[flash].bytes), `a replay leaves another ${flash} flash`);
        return left;
      },
    };
  };
  const atInstruction = (count: number): Cut => ({
    name: `instruction ${count}`,
    leftBehind: () => runUntilCut(scenario, (board) => (board.machine.cutPowerAt = count)),
  });
  const [first, last] = [operations[0].instructions, operations.at(-1)!.instructions];
  return [
    ...operations.flatMap((operation, index) => {
      const points = operation.kind === 'erase' ? [0.5] : writesStatus(operation) ? [0.5, 1] : [];
      return points.map((progress) => replayed(index, progress));
    }),
    ...Array.from({ length: seeded }, () =>
      injected(random.below(operations.length), random.below(101) / 100),
    ),
    ...Array.from({ length: seeded }, () => atInstruction(first + random.below(last - first))),
  ];
}

async function outcomeOf({ old, fresh, freshKeys, machine }: Sweep, cut: Cut): Promise<'old' | 'new'> {
  const board = new UpdateBoard({ cells: await cut.leftBehind(), machine });
  const { slot, releaseKeys } = await board.powerOn().boot();
  if (board.state.bootStage === BootStage.RECOVERY) {
    strictEqual(old, undefined, 'the board has fallen into recovery');
    return 'old';
  }
  const hasFreshKeys = String(releaseKeys) === String(freshKeys);
  const hasOldKeys = String(releaseKeys) === String(OLD_KEYS);
  if (board.holds(slot, fresh) && hasFreshKeys) return 'new';
  ok(hasOldKeys, 'the keys are neither the old ones nor those of the new release');
  // A new release on trial runs under the old keys until they are sealed.
  if (old && board.holds(slot, old)) return 'old';
  ok(board.holds(slot, fresh), `slot ${slot} holds neither the old release nor the new`);
  return 'new';
}

/** Throws at the first cut that leaves anything but the old or the new system. Counts the two outcomes. */
export async function sweep(scenario: Scenario, seeded: number): Promise<{ old: number; new: number }> {
  const counts = { old: 0, new: 0 };
  const withMachine = { ...scenario, machine: new SharedMachine() };
  for (const cut of await planCuts(withMachine, seeded)) {
    try {
      counts[await outcomeOf(withMachine, cut)]++;
    } catch (cause) {
      throw new Error(`after a power cut at ${cut.name}: ${(cause as Error).message}`, { cause });
    }
  }
  return counts;
}
