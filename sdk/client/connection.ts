/** Calls to the services of `coylab.lab.v1` as promises and async iterables, with the tester's token. */
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  credentials,
  Metadata,
  status,
  type Client,
  type ClientReadableStream,
  type MethodDefinition,
  type ServiceDefinition,
  type ServiceError,
} from '@grpc/grpc-js';
import type { MethodDefinition as Described } from '@grpc/proto-loader';
import { UsageError } from '../../common/errors';
import { createClient } from '../../common/rpc/client';
import { loadProtoPackage } from '../../common/rpc/protos';
import { formatBytes } from '../files';
import { MAX_MESSAGE_BYTES } from '../limits';
import { ConnectionError, LabError, type LabErrorCode } from './errors';
import type { LabTarget } from './locate';
import { ANSWER_TRAILER, LAB_PACKAGE } from './wire';

const RECONNECT_LIMIT_MS = 4000;
const RECONNECT_PAUSE_MS = 200;

type RequestOf<M> = M extends Described<infer Request, infer _A, infer _B, infer _C> ? Request : never;
type ResponseOf<M> = M extends Described<infer _A, infer _B, infer _C, infer Response> ? Response : never;

/** One service, typed by its generated definition. An aborted call throws the signal's reason. */
export interface ServiceClient<Definition> {
  call<Name extends keyof Definition & string>(
    method: Name,
    request: RequestOf<Definition[Name]>,
    signal?: AbortSignal,
  ): Promise<ResponseOf<Definition[Name]>>;
  /** Leaving the loop cancels the call. */
  stream<Name extends keyof Definition & string>(
    method: Name,
    request: RequestOf<Definition[Name]>,
    signal?: AbortSignal,
  ): AsyncGenerator<ResponseOf<Definition[Name]>>;
  duplex<Name extends keyof Definition & string>(
    method: Name,
    requests: AsyncIterable<RequestOf<Definition[Name]>> | Iterable<RequestOf<Definition[Name]>>,
    signal?: AbortSignal,
  ): AsyncGenerator<ResponseOf<Definition[Name]>>;
}

type Method = MethodDefinition<unknown, unknown>;
const asItIs = (bytes: Buffer): Buffer => bytes;

export class Connection {
  readonly address: string;
  private readonly client: Client;
  private readonly metadata = new Metadata();
  private readonly cancellers = new Set<() => void>();
  private answered = false;
  private closed = false;

  constructor({ address, token, tls }: LabTarget) {
    this.address = address;
    if (token) this.metadata.set('authorization', `Bearer ${token}`);
    this.client = createClient(
      `${LAB_PACKAGE}.BoardService`,
      address,
      {
        'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
        // Without pings, a lab whose host has vanished would leave a waiting call open for ever.
        'grpc.keepalive_time_ms': 10_000,
        'grpc.keepalive_timeout_ms': 20_000,
        'grpc.enable_channelz': 0,
        'grpc.enable_retries': 0,
        ...(tls?.serverName && { 'grpc.ssl_target_name_override': tls.serverName }),
      },
      tls ? credentials.createSsl(tls.ca ? Buffer.from(tls.ca) : null) : undefined,
    );
  }

  /** `connection.service<BoardServiceDefinition>('BoardService').call('GetStatus', {})`. */
  service<Definition>(name: string): ServiceClient<Definition> {
    const methods = loadProtoPackage(LAB_PACKAGE)[`${LAB_PACKAGE}.${name}`] as ServiceDefinition;
    const client: ServiceClient<Record<string, Described<unknown, unknown, unknown, unknown>>> = {
      call: (method, request, signal) => this.call(methods[method], request, signal),
      stream: (method, request, signal) => this.stream(methods[method], request, signal),
      duplex: (method, requests, signal) => this.duplex(methods[method], requests, signal),
    };
    return client as ServiceClient<Definition>;
  }

  /** Opens a stream again when the connection drops for a moment. `open` must go on from what was yielded. */
  async *resuming<T>(open: () => AsyncIterable<T>): AsyncGenerator<T> {
    let lost: { error: ConnectionError; at: number } | undefined;
    for (;;) {
      const openedAt = Date.now();
      try {
        for await (const item of open()) {
          lost = undefined;
          yield item;
        }
        return;
      } catch (error) {
        // An orchestrator that has restarted no longer knows what was being followed.
        if (lost && error instanceof LabError && error.code === 'NOT_FOUND') throw lost.error;
        if (!(error instanceof ConnectionError)) throw error;
        if (!lost || Date.now() - openedAt > RECONNECT_LIMIT_MS) lost = { error, at: Date.now() };
        if (Date.now() - lost.at > RECONNECT_LIMIT_MS) throw lost.error;
        await sleep(RECONNECT_PAUSE_MS);
      }
    }
  }

  /** Repeats a call that is safe to repeat when the connection drops for a moment. */
  async retrying<T>(call: () => Promise<T>): Promise<T> {
    const attempts = this.resuming(async function* () {
      yield await call();
    });
    return (await attempts.next()).value as T;
  }

  close(): void {
    this.closed = true;
    for (const cancel of this.cancellers) cancel();
    this.client.close();
  }

  private call(method: Method, request: unknown, signal?: AbortSignal): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.checkOpen(signal);
      const call = this.client.makeUnaryRequest(
        method.path,
        asItIs,
        method.responseDeserialize,
        encode(method, request),
        this.metadata,
        (error, response) => {
          forget();
          if (error) return reject(this.explain(error, signal));
          this.answered = true;
          resolve(response);
        },
      );
      const forget = this.cancelWhenAborted(call, signal);
    });
  }

  private async *stream(method: Method, request: unknown, signal?: AbortSignal): AsyncGenerator<unknown> {
    this.checkOpen(signal);
    const { path, responseDeserialize } = method;
    const bytes = encode(method, request);
    yield* this.read(this.client.makeServerStreamRequest(path, asItIs, responseDeserialize, bytes, this.metadata), signal);
  }

  private async *duplex(
    { path, requestSerialize, responseDeserialize }: Method,
    requests: AsyncIterable<unknown> | Iterable<unknown>,
    signal?: AbortSignal,
  ): AsyncGenerator<unknown> {
    this.checkOpen(signal);
    const call = this.client.makeBidiStreamRequest(path, requestSerialize, responseDeserialize, this.metadata);
    const failed = new AbortController();
    const source = Readable.from(requests).on('error', (error) => failed.abort(error));
    source.pipe(call);
    try {
      yield* this.read(call, signal ? AbortSignal.any([signal, failed.signal]) : failed.signal);
    } finally {
      source.destroy();
    }
  }

  /** The stream's own iterator would drop the messages that it still holds when the call fails. */
  private async *read(call: ClientReadableStream<unknown>, signal?: AbortSignal): AsyncGenerator<unknown> {
    let failure: ServiceError | undefined;
    let finished = false;
    let wake = (): void => {};
    call.on('error', (error: ServiceError) => (failure = error));
    call.on('readable', () => wake());
    call.on('status', () => {
      finished = true;
      wake();
    });
    const forget = this.cancelWhenAborted(call, signal);
    try {
      for (;;) {
        const message: unknown = call.read();
        if (message !== null) yield message;
        else if (finished) break;
        else await new Promise<void>((resolve) => (wake = resolve));
      }
      if (failure) throw this.explain(failure, signal);
    } finally {
      forget();
      call.cancel();
    }
  }

  private cancelWhenAborted(call: { cancel(): void }, signal?: AbortSignal): () => void {
    const cancel = (): void => call.cancel();
    this.cancellers.add(cancel);
    signal?.addEventListener('abort', cancel);
    return () => {
      this.cancellers.delete(cancel);
      signal?.removeEventListener('abort', cancel);
    };
  }

  private checkOpen(signal?: AbortSignal): void {
    signal?.throwIfAborted();
    if (this.closed) throw new LabError('CANCELLED', 'the connection to the lab was closed');
  }

  private explain(error: ServiceError, signal?: AbortSignal): unknown {
    if (signal?.aborted) return signal.reason;
    if (this.closed) return new LabError('CANCELLED', 'the connection to the lab was closed');
    if (error.metadata.get(ANSWER_TRAILER).length > 0) {
      if (error.code === status.INVALID_ARGUMENT) return new UsageError(error.details);
      return new LabError(status[error.code] as LabErrorCode, error.details);
    }
    if (!this.answered) return new ConnectionError(`no lab answers at ${this.address}: ${causeOf(error)}`);
    if (error.code === status.UNIMPLEMENTED) {
      return new LabError('UNIMPLEMENTED', `the lab at ${this.address} is too old for this: ${error.details}`);
    }
    return new ConnectionError(`lost the connection to the boot orchestrator at ${this.address}`);
  }
}

function encode(method: Method, request: unknown): Buffer {
  const bytes = method.requestSerialize(request);
  if (bytes.length <= MAX_MESSAGE_BYTES) return bytes;
  throw new LabError(
    'RESOURCE_EXHAUSTED',
    `the request is ${formatBytes(bytes.length)}, and the limit is ${formatBytes(MAX_MESSAGE_BYTES)}`,
  );
}

function causeOf({ code, details }: ServiceError): string {
  if (details.includes('ECONNREFUSED')) return 'nothing listens there (`coylab up` starts a lab)';
  if (/name resolution/i.test(details)) return 'the host is unknown';
  if (/certificate/i.test(details)) return `its TLS certificate is not trusted (see \`coylab login --ca\`): ${details}`;
  if (code === status.UNIMPLEMENTED) return 'another gRPC service listens there';
  return 'the connection failed; check the port, and whether the lab uses TLS';
}
