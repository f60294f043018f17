// Keeps two editors from overwriting each other, by `ETag` and `If-Match` (RFC 9110, section 13.1.1).

import { createHash } from 'node:crypto';
import { EvensongError } from '../base/errors.ts';
import type { Call } from './route.ts';

const versionOf = (content: unknown): string =>
  createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 24);

/** Tags the answer with the version of `content`, which is the part of it that can be edited. */
export function sendVersion({ request, response }: Call, content: unknown): void {
  // The rest of the answer, such as a compile's progress, changes under one tag, so "not modified" would be untrue.
  delete request.headers['if-none-match'];
  response.set('ETag', `"${versionOf(content)}"`);
}

/** Throws if the request has an `If-Match` that is not the version of `content`. `what` is such as "This service". */
export function checkVersion({ request }: Call, content: unknown, what: string): void {
  const expected = request.headers['if-match']?.trim();
  // A proxy that compresses an answer marks its tag as weak, or adds to it, so only our own part is looked for.
  if (expected === undefined || expected === '*' || expected.includes(versionOf(content))) return;
  throw new EvensongError('stale', `${what} changed after you opened it. Load it again, and add your changes to that.`);
}
