import { Board, type TestBoardOptions } from './board';

/** For a boot on a busy host, or a long queue for a shared board's lease. */
const HOOK_LIMIT_MS = 600_000;

type Hook = (action: () => Promise<unknown>, limitMs: number) => void;

/** A board for the enclosing file or group, which each test finds cleared. Call it outside tests and hooks. */
export function useBoard(options: TestBoardOptions = {}): Board {
  const { beforeAll, beforeEach, afterAll } = globalThis as unknown as Record<string, Hook>;
  if (!beforeAll) throw new Error("useBoard needs jest's global hooks; without them, use openBoard");
  const board = new Board(options);
  let tests = 0;
  beforeAll(() => board.open(), HOOK_LIMIT_MS);
  beforeEach(async () => tests++ > 0 && board.clear(), HOOK_LIMIT_MS);
  afterAll(() => board.close(), HOOK_LIMIT_MS);
  return board;
}
