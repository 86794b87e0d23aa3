import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { Refusal } from '../../common/errors';
import { LOCK_STALE_MS, type StateFolder } from './folder';

const REFRESH_MS = 1000;
const RETRY_MS = 100;

/**
 * Takes a state folder for one lab, and gives the function that releases it. The holder touches the lock every
 * second. A lock that is touched while we watch is a running lab's; one that goes stale was left by a killed one.
 */
export async function lockStateFolder(
  folder: StateFolder,
  onLost: (error: Error) => void,
): Promise<() => Promise<void>> {
  const lockfilePath = folder.file('lock');
  let firstSeen: number | undefined;
  for (;;) {
    try {
      return await lock(folder.path, {
        lockfilePath,
        update: REFRESH_MS,
        stale: LOCK_STALE_MS,
        onCompromised: onLost,
      });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error;
    }
    const seen = folder.lockTouchedAt;
    firstSeen ??= seen;
    if (seen !== undefined && seen !== firstSeen) {
      const where = folder.runningLab ? `, at ${folder.runningLab.address}` : '';
      throw new Refusal(
        'FAILED_PRECONDITION',
        `another lab is already running on the state folder ${folder.path}${where}`,
      );
    }
    await sleep(RETRY_MS);
  }
}
