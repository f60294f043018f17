import { createHash } from 'node:crypto';
import { AwsClient } from 'aws4fetch';
import pLimit from 'p-limit';
import type { Clock } from '../../base/clock.ts';
import { codeOf, EvensongError } from '../../base/errors.ts';

/**
 * Requests at a time, for the whole server: enough to hide the round trip to a distant bucket, and few enough to leave
 * the bandwidth to a broadcast's listeners.
 */
export const MAX_REQUESTS = 4;
const ANSWER_WITHIN_SECONDS = 60;

const ADVICE: Record<string, string> = {
  AccessDenied: 'The key must be allowed to put and delete objects there.',
  AuthorizationHeaderMalformed: 'Check --s3-region.',
  InvalidAccessKeyId: 'Check EVENSONG_S3_KEY_ID.',
  NoSuchBucket: 'Make the bucket, or check --s3-url.',
  PermanentRedirect: 'Give --s3-url the address of the bucket’s own region.',
  RequestTimeTooSkewed: 'Set this server’s clock.',
  SignatureDoesNotMatch: 'Check EVENSONG_S3_SECRET and --s3-region.',
};

export interface BucketOptions {
  /** With any prefix, and no slash at its end. */
  url: string;
  region?: string;
  keys: { id: string; secret: string };
}

export interface StoredFile {
  body: Buffer;
  type: string;
  cacheControl: string;
}

/**
 * The error code in the bucket's answer. The rest is dropped, as it may repeat the key and the object's secret name.
 */
async function refusalOf(response: Response): Promise<string | undefined> {
  for await (const bytes of response.body ?? []) return /<Code>(\w{1,60})</.exec(Buffer.from(bytes).toString())?.[1];
  return undefined;
}

/** An S3-compatible bucket. It needs only to put and to delete, and tries each once. */
export class Bucket {
  readonly #url: string;
  readonly #clock: Clock;
  readonly #client: AwsClient;
  readonly #inTurn = pLimit(MAX_REQUESTS);
  readonly #underWay = new Set<AbortController>();
  #closed = false;

  constructor({ url, region, keys }: BucketOptions, clock: Clock) {
    this.#clock = clock;
    this.#url = url;
    this.#client = new AwsClient({ accessKeyId: keys.id, secretAccessKey: keys.secret, service: 's3', region });
  }

  put(name: string, { body, type, cacheControl }: StoredFile): Promise<void> {
    return this.#inTurn(() => this.#send('PUT', name, { 'Content-Type': type, 'Cache-Control': cacheControl }, body));
  }

  /** It is no error if there is no such object. */
  delete(name: string): Promise<void> {
    return this.#inTurn(() => this.#send('DELETE', name, {}));
  }

  /** Fails every request, now and later. */
  close(): void {
    this.#closed = true;
    for (const request of this.#underWay) request.abort();
  }

  async #send(method: string, name: string, given: Record<string, string>, body?: Buffer): Promise<void> {
    if (this.#closed) throw new EvensongError('unavailable', 'Evensong is shutting down.');
    // With the hash signed, the bucket refuses an object that was damaged on the way.
    const hash = createHash('sha256').update(body ?? '');
    const headers = { ...given, 'X-Amz-Content-Sha256': hash.digest('hex') };
    const stop = new AbortController();
    const cancelTimer = this.#clock.after(ANSWER_WITHIN_SECONDS, () => stop.abort());
    this.#underWay.add(stop);
    try {
      const request = await this.#client.sign(`${this.#url}/${name}`, { method, headers, body });
      const response = await fetch(request, { redirect: 'manual', signal: stop.signal });
      const code = await refusalOf(response);
      if (response.ok || (method === 'DELETE' && response.status === 404 && code !== 'NoSuchBucket')) return;
      const answer = `The storage answered ${[response.status, code].join(' ').trim()}.`;
      throw new EvensongError('unavailable', `${answer} ${ADVICE[code ?? ''] ?? 'If that goes on, check --s3-url.'}`);
    } catch (error) {
      if (error instanceof EvensongError) throw error;
      const cause = (error instanceof Error && codeOf(error.cause)) || 'no answer';
      throw new EvensongError(
        'unavailable',
        `The storage cannot be reached (${cause}). If that goes on, check --s3-url.`,
      );
    } finally {
      cancelTimer();
      this.#underWay.delete(stop);
    }
  }
}
