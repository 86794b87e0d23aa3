import { EventEmitter, once } from 'node:events';

/** Tells waiters and listeners that their object has changed, without saying how. */
export class Changes {
  private readonly emitter = new EventEmitter().setMaxListeners(0);

  announce(): void {
    this.emitter.emit('change');
  }

  listen(listener: () => void): void {
    this.emitter.on('change', listener);
  }

  /** Resolves once `condition` holds, which may be now. Throws the reason of `signal` when that aborts. */
  async until(condition: () => unknown, signal?: AbortSignal): Promise<void> {
    while (!condition()) await once(this.emitter, 'change', { signal }).catch(() => signal?.throwIfAborted());
  }
}
