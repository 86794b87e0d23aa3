/** The secret by which the lab's three services know each other. */
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Metadata, ServerInterceptingCall, status, type ServerInterceptor } from '@grpc/grpc-js';
import { z } from 'zod';
import { messageOf, UsageError } from '../errors';

const MIN_SECRET_LENGTH = 16;
const HEALTH_SERVICE = '/grpc.health.v1.Health/';

export const secretFileSetting = z.string().default('.coylab/service-secret');

/** Services may start together, so the file appears whole, by a link that only the first of them wins. */
function createSecret(file: string): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const draft = `${file}.${randomBytes(6).toString('hex')}`;
  writeFileSync(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600 });
  try {
    linkSync(draft, file);
  } catch (error) {
    if (!existsSync(file)) throw error;
  } finally {
    rmSync(draft);
  }
}

/** Reads the secret, making it first if no service has yet. */
export function loadServiceSecret(file: string): string {
  let secret: string;
  try {
    if (!existsSync(file)) createSecret(file);
    secret = readFileSync(file, 'utf8').trim();
  } catch (error) {
    throw new UsageError(`cannot read or create the service secret ${file}: ${messageOf(error)}`);
  }
  if (secret.length < MIN_SECRET_LENGTH || !/^[!-~]+$/.test(secret)) {
    throw new UsageError(`${file} must hold at least ${MIN_SECRET_LENGTH} ASCII characters and no spaces`);
  }
  return secret;
}

export function secretMetadata(secret: string): Metadata {
  const metadata = new Metadata();
  metadata.set('authorization', `Bearer ${secret}`);
  return metadata;
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/** Refuses every call without the secret, health checks aside, before its first message is read. */
export function requireSecret(secret: string): ServerInterceptor {
  const expected = digest(`Bearer ${secret}`);
  return (method, call) =>
    new ServerInterceptingCall(call, {
      start: (begin) =>
        begin({
          onReceiveMetadata: (metadata, accept) => {
            const given = digest(String(metadata.get('authorization')[0]));
            if (method.path.startsWith(HEALTH_SERVICE) || timingSafeEqual(given, expected)) accept(metadata);
            else
              call.sendStatus({
                code: status.UNAUTHENTICATED,
                details: 'the service secret is missing or wrong',
              });
          },
        }),
    });
}
