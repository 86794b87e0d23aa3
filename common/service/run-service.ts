/** The start-up and shutdown that the three services share. */
import 'reflect-metadata';
import { isIPv6 } from 'node:net';
import { Server, ServerCredentials, setLogVerbosity, logVerbosity, type ChannelOptions } from '@grpc/grpc-js';
import type { DynamicModule, INestMicroservice } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ServerGrpc } from '@nestjs/microservices';
import { HealthImplementation } from 'grpc-health-check';
import type { z } from 'zod';
import { messageOf, Refusal, UsageError } from '../errors';
import { loadProtoPackage } from '../rpc/protos';
import { ErrorFilter } from './error-filter';
import { createLog, nestLogger, type Log } from './log';
import { addReflection } from './reflection';
import { readSettings, type ServiceSettings } from './settings';

const SHUTDOWN_LIMIT_MS = 5000;

/** What a service tells the process that forked it, once. */
export type StartReport = { type: 'listening'; port: number } | { type: 'failed'; reason: string };

export interface ServiceSetup {
  /** The NestJS module. Its providers' lifecycle hooks run at start and at shutdown. */
  module: DynamicModule;
  credentials?: ServerCredentials;
  channelOptions?: ChannelOptions;
  /** Called once calls are being answered. */
  onListening?: (port: number, app: INestMicroservice) => void | Promise<void>;
}

export interface ServiceDescription<Schema extends z.ZodObject> {
  name: string;
  /** The proto package that it serves, such as `coylab.machine.v1`. */
  protoPackage: string;
  settings: Schema & z.ZodType<ServiceSettings>;
  setUp: (settings: z.output<Schema>, log: Log) => ServiceSetup | Promise<ServiceSetup>;
}

/** NestJS's gRPC transport with health and reflection, which also remembers the port that it was given. */
class Transport extends ServerGrpc {
  readonly health = new HealthImplementation();
  port = 0;

  constructor(
    private readonly address: string,
    private readonly protoPackage: string,
    private readonly setup: ServiceSetup,
  ) {
    super({ package: protoPackage, packageDefinition: loadProtoPackage(protoPackage) });
  }

  get serviceNames(): string[] {
    return Object.entries(loadProtoPackage(this.protoPackage))
      .filter(([name, definition]) => name.startsWith(this.protoPackage) && !('format' in definition))
      .map(([name]) => name);
  }

  reportHealth(status: 'SERVING' | 'NOT_SERVING'): void {
    for (const name of ['', ...this.serviceNames]) this.health.setStatus(name, status);
  }

  override async createClient(): Promise<Server> {
    const server = new Server(this.setup.channelOptions);
    this.reportHealth('NOT_SERVING');
    this.health.addToServer(server);
    addReflection(server, this.serviceNames);
    this.port = await new Promise((resolve, reject) => {
      server.bindAsync(
        this.address,
        this.setup.credentials ?? ServerCredentials.createInsecure(),
        (error, port) => {
          if (!error) return resolve(port);
          const cause = error.message.includes('EADDRINUSE') ? 'the port is in use' : error.message;
          reject(new Refusal('UNAVAILABLE', `cannot listen on ${this.address}: ${cause}`));
        },
      );
    });
    return server;
  }
}

function stopOnRequest(app: INestMicroservice, transport: Transport, log: Log): void {
  let stopping = false;
  const stop = (cause: string): void => {
    if (stopping) return;
    stopping = true;
    log.info({ cause }, 'stopping');
    transport.reportHealth('NOT_SERVING');
    setTimeout(() => process.exit(1), SHUTDOWN_LIMIT_MS);
    void app.close().then(() => process.exit(0));
  };
  process.on('SIGINT', stop).on('SIGTERM', stop).on('SIGHUP', stop);
  // A forked service ends with its parent, however that dies, so that none is left an orphan.
  process.on('disconnect', () => stop('the parent process ended'));
  if (process.connected === false) stop('the parent process ended');
}

function report(message: StartReport): Promise<void> {
  return new Promise((resolve) => (process.connected ? process.send?.(message, () => resolve()) : resolve()));
}

/** Runs a service until it is signalled or its parent ends. A failed start exits with 2 for bad settings, else 1. */
export async function runService<Schema extends z.ZodObject>(
  service: ServiceDescription<Schema>,
): Promise<void> {
  const log = createLog(service.name, 'info');
  // grpc-js would repeat a failure to bind as a line that is not JSON.
  setLogVerbosity(logVerbosity.NONE);
  process.on('uncaughtException', (error) => {
    log.fatal({ err: error }, 'crashed');
    process.exit(1);
  });
  try {
    const settings = readSettings<Schema>(service.settings);
    const { host, port, logLevel } = settings as ServiceSettings;
    log.level = logLevel;
    const setup = await service.setUp(settings, log);
    const transport = new Transport(
      `${isIPv6(host) ? `[${host}]` : host}:${port}`,
      service.protoPackage,
      setup,
    );
    const app = await NestFactory.createMicroservice(setup.module, {
      strategy: transport,
      logger: nestLogger(log),
      abortOnError: false,
    });
    app.useGlobalFilters(new ErrorFilter(log));
    stopOnRequest(app, transport, log);
    await app.listen();
    await setup.onListening?.(transport.port, app);
    transport.reportHealth('SERVING');
    log.info({ host, port: transport.port }, 'listening');
    await report({ type: 'listening', port: transport.port });
  } catch (error) {
    const expected = error instanceof UsageError || error instanceof Refusal;
    log.fatal(expected ? {} : { err: error }, messageOf(error));
    await report({ type: 'failed', reason: messageOf(error) });
    process.exit(error instanceof UsageError ? 2 : 1);
  }
}
