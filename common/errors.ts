/** The user's input is wrong: a flag, a source file, an image. The command line exits with 2. */
export class UsageError extends Error {
  override readonly name: string = 'UsageError';
}

/** Why a service says no. The names are those of the gRPC status codes that carry them. */
export type RefusalCode =
  | 'INVALID_ARGUMENT'
  | 'NOT_FOUND'
  | 'ALREADY_EXISTS'
  | 'UNAUTHENTICATED'
  | 'PERMISSION_DENIED'
  | 'RESOURCE_EXHAUSTED'
  | 'FAILED_PRECONDITION'
  | 'ABORTED'
  | 'OUT_OF_RANGE'
  | 'DEADLINE_EXCEEDED'
  | 'UNAVAILABLE';

/** A service will not do what was asked. The message is written for the user and reaches them unchanged. */
export class Refusal extends Error {
  override readonly name: string = 'Refusal';

  constructor(
    readonly code: RefusalCode,
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null)?.message;
  return typeof message === 'string' ? message : String(error);
}
