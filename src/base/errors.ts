export type ErrorKind =
  | 'invalid'
  | 'unauthorized'
  | 'forbidden'
  | 'not-found'
  | 'conflict'
  | 'stale'
  | 'too-large'
  | 'unusable'
  | 'too-many'
  | 'unavailable';

/** A failure that a person can act on. Its message names the cause and the next step, and is safe to show. */
export class EvensongError extends Error {
  override readonly name = 'EvensongError';
  readonly kind: ErrorKind;
  /** Seconds after which it is worth trying again, if that is known. */
  readonly retryAfter?: number;

  constructor(kind: ErrorKind, message: string, options?: ErrorOptions & { retryAfter?: number }) {
    super(message, options);
    this.kind = kind;
    this.retryAfter = options?.retryAfter;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
