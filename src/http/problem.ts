import { type ServerResponse, STATUS_CODES } from 'node:http';
import { codeOf, type ErrorKind, EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import type { Problem } from '../contract/answers/problem.ts';

const STATUS: Record<ErrorKind, number> = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  stale: 412,
  'too-large': 413,
  unusable: 422,
  'too-many': 429,
  unavailable: 503,
};

/** The status and the message for an error that we foresaw, and undefined for any other. */
function describe(error: unknown): { status: number; detail: string } | undefined {
  if (error instanceof EvensongError) return { status: statusOf(error), detail: error.message };
  if (codeOf(error) === 'ENOSPC') return { status: 507, detail: 'The disk is full. Free some space and try again.' };
  // Express's own refusals: broken JSON, a body over the limit, a path that is not valid percent-encoding.
  if (error instanceof Error && 'status' in error && typeof error.status === 'number' && error.status < 500) {
    return { status: error.status, detail: `The request could not be read: ${error.message}` };
  }
  return undefined;
}

export const statusOf = ({ kind }: EvensongError): number => STATUS[kind];

/** RFC 9457 problem details. What we did not foresee goes to the log, if one is given, and not to the client. */
export function problemOf(error: unknown, log: Log | undefined): Problem {
  const known = describe(error);
  if (!known) log?.error({ err: error }, 'request failed');
  const { status, detail } = known ?? { status: 500, detail: 'Something went wrong. The server’s log has the cause.' };
  return { type: 'about:blank', title: STATUS_CODES[status] ?? '', status, detail };
}

export function retryHeader(error: unknown): Record<string, string> {
  return error instanceof EvensongError && error.retryAfter ? { 'Retry-After': String(error.retryAfter) } : {};
}

export function problemHeaders(error: unknown): Record<string, string> {
  return {
    'Content-Type': 'application/problem+json',
    'Cache-Control': 'no-store',
    ...(error instanceof EvensongError && error.kind === 'unauthorized' && { 'WWW-Authenticate': 'Bearer' }),
    ...retryHeader(error),
  };
}

export function sendProblem(response: ServerResponse, error: unknown, log: Log): void {
  const problem = problemOf(error, response.destroyed ? undefined : log);
  if (response.headersSent) {
    response.destroy();
    return;
  }
  response.writeHead(problem.status, problemHeaders(error)).end(JSON.stringify(problem));
}
