/** What GDB can debug on a lab: the whole board, or one program. */
import { Coyotos } from '../../../common/definitions/coyotos';
import { Layout } from '../../../common/definitions/program';
import { SegmentFlag, SegmentType } from '../../../common/elf/format';
import { ElfFile } from '../../../common/elf/reader';
import { type AccessRange, FREE_RUN, type Stop } from '../../../common/hardware/debug-messages';
import { LabError } from '../../client/errors';
import type { Lab } from '../../client/lab';
import type { Program } from '../../client/program';
import { boardMemory, processMemory } from '../memory';
import type { DebugSession } from '../session';
import { FAULT_SIGNALS, Signal } from './signals';
import type { GdbTarget, TargetEnd } from './stub';

/** Pauses the board where it is, or resets it and pauses it before its first instruction. */
export async function boardTarget(lab: Lab, session: DebugSession, reset: boolean): Promise<GdbTarget> {
  await session.call({ attach: {} });
  if (reset) {
    const stopped = session.nextStop();
    // The call ends only with the boot, which is now in GDB's hands.
    await Promise.race([stopped, lab.reset().then(() => stopped)]);
  }
  // Fails for a board without power.
  await session.call({ readRegisters: true });
  return { session, memory: boardMemory(session) };
}

type Pages = [start: number, end: number];

function pagesOf(elf: ElfFile, writable: boolean): Pages[] {
  const { PAGE_SIZE } = Coyotos;
  return elf.segments
    .filter(
      ({ type, flags, memorySize }) =>
        type === SegmentType.LOAD && memorySize > 0 && Boolean(flags & SegmentFlag.WRITE) === writable,
    )
    .map(({ virtualAddress, memorySize }) => [
      Math.floor(virtualAddress / PAGE_SIZE) * PAGE_SIZE,
      Math.ceil((virtualAddress + memorySize) / PAGE_SIZE) * PAGE_SIZE,
    ]);
}

/** The accesses that no memory handler will make good. */
function fatalAccesses(readOnly: Pages[], writable: Pages[]): AccessRange[] {
  const mappable: Pages[] = [
    ...readOnly,
    ...writable,
    [Layout.WINDOW_BASE, Layout.ARENA_END],
    [2 ** 32, 2 ** 32],
  ];
  const fatal = readOnly.map(([start, end]) => ({
    address: start,
    length: end - start,
    read: false,
    write: true,
  }));
  let covered = 0;
  for (const [start, end] of mappable.sort(([a], [b]) => a - b)) {
    if (start > covered) fatal.push({ address: covered, length: start - covered, read: true, write: true });
    covered = Math.max(covered, end);
  }
  return fatal;
}

async function endOf(program: Program): Promise<TargetEnd> {
  const { cause, status, reason } = await program.wait();
  return cause === 'exited'
    ? { status }
    : { signal: cause === 'faulted' ? Signal.SEGV : Signal.KILL, message: `the program ${reason}` };
}

/** Runs a program that was started held up to its first instruction. */
export async function programTarget(
  session: DebugSession,
  program: Program,
  elf: Uint8Array,
): Promise<GdbTarget> {
  const ended = endOf(program);
  ended.catch(() => {});
  await session.call({ attach: { asid: program.asid } });
  const stopped = session.nextStop();
  await session.call({ resume: { ...FREE_RUN, step: true } });
  await program.release();
  const first: Stop | TargetEnd = await Promise.race([stopped, ended]);
  if (!('reason' in first))
    throw new LabError('ABORTED', 'message' in first ? first.message : 'the program has ended');

  const file = new ElfFile(elf);
  const writable: Pages[] = [[Layout.STACK_LIMIT, Layout.IMAGE_BASE], ...pagesOf(file, true)];
  const isLazy = (address: number): boolean =>
    writable.some(([start, end]) => address >= start && address < end);
  return {
    session,
    memory: processMemory(session, program.asid, isLazy),
    catches: {
      caughtVectors: [...FAULT_SIGNALS.keys()],
      caughtAccesses: fatalAccesses(pagesOf(file, false), writable),
    },
    ended,
  };
}
