import { LabError } from '../client/errors';
import type { Lab } from '../client/lab';
import type { BoardStatus } from '../client/types';

/** Resolves when the first boot of a lab that has just started has ended, well or not. */
export async function firstBoot(
  lab: Lab,
  onStatus?: (board: BoardStatus) => void,
  signal?: AbortSignal,
): Promise<BoardStatus> {
  for await (const event of lab.events({ signal })) {
    if (event.type !== 'board' || event.board.boots === 0) continue;
    onStatus?.(event.board);
    if (event.board.state !== 'booting') return event.board;
  }
  throw new LabError('UNAVAILABLE', 'the boot orchestrator stopped during the first boot');
}
