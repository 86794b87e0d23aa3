import { once, type EventEmitter } from 'node:events';
import type { ServerWritableStream } from '@grpc/grpc-js';
import { Observable } from 'rxjs';

/** Aborts when the caller of an RPC goes away. */
export function signalOf(call: EventEmitter & { cancelled: boolean }): AbortSignal {
  const controller = new AbortController();
  if (call.cancelled) controller.abort();
  else call.once('cancelled', () => controller.abort());
  return controller.signal;
}

/**
 * What a server-streaming handler returns. The next response is made only once the client has room
 * for it, which an Observable of the responses themselves cannot arrange.
 */
export function streamTo<Response>(
  call: ServerWritableStream<unknown, Response>,
  responses: (signal: AbortSignal) => AsyncIterable<Response>,
): Observable<never> {
  const signal = signalOf(call);
  const send = async (): Promise<void> => {
    for await (const response of responses(signal)) {
      if (!call.write(response)) await once(call, 'drain', { signal });
    }
  };
  return new Observable((subscriber) => {
    send().then(
      () => subscriber.complete(),
      (error: unknown) => (signal.aborted ? subscriber.complete() : subscriber.error(error)),
    );
  });
}
