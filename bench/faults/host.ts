import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { TOKEN } from '../support/server.ts';

const GONE = 'gone';
const MAX_TRACKS = 20;
const EDIT_EVERY_MS = 600;

export const hashOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** A Sun audio file of noise: 8 kHz, 8 bits, mono. No two are alike, so none is measured or compiled from a cache. */
export function noiseFile(seconds: number, random: () => number): Buffer {
  const header = Buffer.from('2e736e6400000018ffffffff0000000200001f4000000001', 'hex');
  const samples = Buffer.alloc(8000 * seconds).map(() => 64 * (random() - 0.5));
  return Buffer.concat([header, samples]);
}

/** Uploads and edits all through the run, and remembers what the server has acknowledged. */
export class Host {
  acknowledged = 0;
  /** Answers that named no cause. */
  readonly complaints = new Set<string>();
  readonly #base: string;
  readonly #random: () => number;
  /** By API path: what may be found there. After a change that was not acknowledged, that is the old or the new. */
  readonly #expected = new Map<string, string[]>();
  readonly #tracks: string[] = [];
  readonly #inTurn = pLimit(1);
  #editing: Promise<void> | undefined;
  #closed = false;
  #count = 0;

  constructor(base: string, random: () => number) {
    this.#base = base;
    this.#random = random;
  }

  /** `room` and `service` are paths of things for it to rename. */
  start(room: string, service: string): void {
    const items = [{ kind: 'silence', seconds: 1 }];
    const edits = [
      () => this.#addTrack(),
      () => this.#changeTrack('', 'PATCH', (title) => JSON.stringify({ title })),
      () => this.#changeTrack('/words', 'PUT', (text) => text),
      () => this.#change(room, 'PATCH', (name) => JSON.stringify({ name })),
      () => this.#change(service, 'PUT', (title) => JSON.stringify({ title, items })),
    ];
    const editing = async (): Promise<void> => {
      while (!this.#closed) {
        await this.#inTurn(async () => edits[Math.floor(this.#random() * edits.length)]?.());
        await sleep(EDIT_EVERY_MS);
      }
    };
    this.#editing = editing();
  }

  /** Gives the track's id, if the upload was acknowledged. */
  async upload(file: Buffer): Promise<string | undefined> {
    const form = new FormData();
    form.set('file', new Blob([new Uint8Array(file)]), 'upload.au');
    const answer = await this.#send('POST', '/tracks', form);
    const id: string | undefined = answer && JSON.parse(answer).id;
    if (id) this.#expected.set(`/tracks/${id}/file`, [hashOf(file)]);
    return id;
  }

  async delete(track: string): Promise<void> {
    const kept = [...this.#expected].filter(([path]) => path.startsWith(`/tracks/${track}`));
    for (const [, values] of kept) values.push(GONE);
    if ((await this.#send('DELETE', `/tracks/${track}`)) === undefined) return;
    for (const [path] of kept) this.#expected.set(path, [GONE]);
  }

  /** Runs `work` while no edit is under way. */
  paused<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#inTurn(work);
  }

  /** The paths at which something acknowledged is not to be found. */
  lost(): Promise<string[]> {
    return this.paused(async () => {
      const lost: string[] = [];
      for (const [path, values] of this.#expected) {
        const response = await this.#fetch('GET', path);
        const body = Buffer.from(await response.arrayBuffer());
        const isThere = (value: string): boolean =>
          value === GONE ? response.status === 404 : response.ok && (body.includes(value) || hashOf(body) === value);
        if (!values.some(isThere)) lost.push(path);
      }
      return lost;
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#editing;
  }

  async #addTrack(): Promise<void> {
    const id = await this.upload(noiseFile(1, this.#random));
    if (id) this.#tracks.push(id);
    for (const oldest of this.#tracks.splice(0, this.#tracks.length - MAX_TRACKS)) await this.delete(oldest);
  }

  #changeTrack(part: string, method: string, bodyOf: (mark: string) => string): Promise<void> {
    const id = this.#tracks[Math.floor(this.#random() * this.#tracks.length)];
    return id ? this.#change(`/tracks/${id}${part}`, method, bodyOf) : this.#addTrack();
  }

  async #change(path: string, method: string, bodyOf: (mark: string) => string): Promise<void> {
    const mark = `Edit ${++this.#count} of the run`;
    this.#expected.get(path)?.push(mark);
    if ((await this.#send(method, path, bodyOf(mark))) !== undefined) this.#expected.set(path, [mark]);
  }

  /** Gives the answer's text if it was an acknowledgement. */
  async #send(method: string, path: string, body?: FormData | string): Promise<string | undefined> {
    const response = await this.#fetch(method, path, body).catch(() => undefined);
    const text = await response?.text().catch(() => undefined);
    if (response?.status === 500) this.complaints.add(`${method} /api/${path.split('/')[1]} answered 500`);
    if (!response?.ok || text === undefined) return undefined;
    this.acknowledged++;
    return text;
  }

  #fetch(method: string, path: string, body?: FormData | string): Promise<Response> {
    return fetch(`${this.#base}/api${path}`, { method, body, headers: { Authorization: `Bearer ${TOKEN}` } });
  }
}
