/** What every RPC and web route passes through: the token check, the lease guard and the audit log. */
import { setMaxListeners } from 'node:events';
import { messageOf, Refusal } from '../../../common/errors';
import type { Audit } from './audit';
import type { Leases } from './leases';
import { ADMINISTRATOR, type Testers } from './testers';

const MAX_OPEN_CALLS = 512;

/** `watch` and `tester` are for any tester. All but `watch` are audited; refusals always are. */
export type Access = 'watch' | 'tester' | 'lease' | 'admin';

export interface Caller {
  name: string;
  isAdmin: boolean;
  /** Aborts, with a Refusal as its reason, when the caller goes away, is revoked or loses the lease. */
  signal: AbortSignal;
}

export interface Attempt {
  token: string | undefined;
  access: Access;
  /** For the audit log, like the next three. */
  action: string;
  from?: string;
  request?: unknown;
  /** Whether it may go on for long, and so is logged as it begins too. */
  lasting?: boolean;
  /** Aborts when the caller goes away. */
  signal?: AbortSignal;
}

export class Gate {
  private readonly openCalls = new Map<string, Set<AbortController>>();

  constructor(
    private readonly testers: Testers,
    private readonly leases: Leases,
    private readonly audit: Audit,
    /** The other testers who have programs on the board. */
    private readonly otherUsers: (tester: string) => string[],
  ) {
    testers.on('revoked', (name) => {
      const reason = new Refusal('UNAUTHENTICATED', 'the administrator has revoked your token');
      for (const call of this.openCalls.get(name) ?? []) call.abort(reason);
    });
  }

  /** The name of the token's owner. */
  identify({ token, action, from }: Pick<Attempt, 'token' | 'action' | 'from'>): string {
    const name = token ? this.testers.identify(token) : undefined;
    if (name) return name;
    this.audit.record({ tester: null, action, from, outcome: token ? 'unknown token' : 'no token' });
    const cause = token ? 'the lab does not know this token, or it was revoked' : 'the lab needs a token';
    throw new Refusal(
      'UNAUTHENTICATED',
      `${cause}; its administrator makes one with \`coylab user add NAME\``,
    );
  }

  /** Does `work` if the caller may. It fails as soon as the caller's signal aborts, even if `work` goes on. */
  async pass<T>(attempt: Attempt, work: (caller: Caller) => T | Promise<T>): Promise<T> {
    const { access, action, from, request } = attempt;
    const name = this.identify(attempt);
    const record = (outcome: string): void =>
      this.audit.record({ tester: name, action, from, request, outcome });
    try {
      const result = await this.admit(name, attempt, (caller) => {
        if (attempt.lasting && access !== 'watch') record('begun');
        return work(caller);
      });
      if (access !== 'watch') record('ok');
      return result;
    } catch (error) {
      if (access !== 'watch' || (error instanceof Refusal && error.code === 'PERMISSION_DENIED'))
        record(messageOf(error));
      throw error;
    }
  }

  private async admit<T>(
    name: string,
    { access, signal }: Attempt,
    work: (caller: Caller) => T | Promise<T>,
  ): Promise<T> {
    const isAdmin = name === ADMINISTRATOR;
    if (access === 'admin' && !isAdmin)
      throw new Refusal('PERMISSION_DENIED', "only the lab's administrator may do that");
    const calls = this.openCalls.get(name) ?? new Set();
    if (calls.size >= MAX_OPEN_CALLS)
      throw new Refusal('RESOURCE_EXHAUSTED', `the limit is ${MAX_OPEN_CALLS} open calls for each tester`);

    const call = new AbortController();
    setMaxListeners(0, call.signal);
    const leaveLease = access === 'lease' ? this.leases.enter(name, this.otherUsers(name), call) : undefined;
    const cancel = (): void => call.abort(new Refusal('ABORTED', 'the caller went away'));
    this.openCalls.set(name, calls.add(call));
    signal?.addEventListener('abort', cancel);
    try {
      return await new Promise<T>((resolve, reject) => {
        call.signal.addEventListener('abort', () => reject(call.signal.reason));
        if (signal?.aborted) cancel();
        else Promise.resolve(work({ name, isAdmin, signal: call.signal })).then(resolve, reject);
      });
    } finally {
      signal?.removeEventListener('abort', cancel);
      calls.delete(call);
      leaveLease?.();
    }
  }
}
