// Fetches what hls.js would, in the same order, and notes how long before its turn each piece came.
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { FRAME_SECONDS } from '../../src/audio/aac.ts';
import { parseName } from '../../src/hls/live/names.ts';
import { SEGMENT_SECONDS } from '../../src/hls/live/playlist.ts';
import { VOD_SEGMENT_FRAMES } from '../../src/hls/vod.ts';
import { WHOLE_SEGMENTS_FROM_SECONDS } from '../../src/sync/client/pacing.ts';
import type { BroadcastView, Playing, SessionView } from '../../src/sync/protocol/messages.ts';
import { positionAt } from '../../src/sync/protocol/timeline.ts';
import { HttpConnection } from './wire.ts';

/** What hls.js keeps buffered of a session. */
const BUFFER_SECONDS = 30;
/** A page has joined once it has this much in hand. */
const JOINED_SECONDS = 0.5;
const RETRY_MS = 1000;

/** Wall time in seconds, to which the server anchors its own clock. */
export const now = (): number => Date.now() / 1000;

interface Piece {
  uri: string;
  start: number;
  end: number;
}

interface ParsedPlaylist {
  init: string;
  segments: Piece[];
  parts: Piece[];
  /** The segment and the part that the server will make next. */
  sequence: number;
  part: number;
}

export interface FetchTotals {
  /** The listener has enough in hand to begin playing. */
  onJoined(): void;
  /** How many seconds were left in hand when a piece came. Under 0, it was late. */
  onMargin(seconds: number): void;
  onFailure(): void;
}

function parse(text: string): ParsedPlaylist {
  const placeOf = (uri: string): { sequence: number; part?: number } => {
    const file = parseName(uri);
    return file?.type === 'media' ? file : { sequence: Number.NaN };
  };
  const segments = [...text.matchAll(/^[^#\n].*/gm)].map(([uri]) => {
    const start = placeOf(uri).sequence * SEGMENT_SECONDS;
    return { uri, start, end: start + SEGMENT_SECONDS };
  });
  let end = 0;
  const parts = [...text.matchAll(/PART:DURATION=([\d.]+),URI="(.*?)"/g)].map(([, seconds, uri = '']) => {
    const { sequence, part } = placeOf(uri);
    const start = part === 0 ? sequence * SEGMENT_SECONDS : end;
    end = start + Number(seconds);
    return { uri, start, end };
  });
  const { sequence, part = 0 } = placeOf(/HINT:.*URI="(.*)"/.exec(text)?.[1] ?? '');
  return { init: /MAP:URI="(.*)"/.exec(text)?.[1] ?? '', segments, parts, sequence, part };
}

/** Everyone is sent the same few playlists, so each is read once. It is recognised by gzip's checksum. */
export class ParsedPlaylists {
  readonly #known = new Map<string, ParsedPlaylist>();

  of(gzipped: Buffer): ParsedPlaylist {
    const checksum = gzipped.toString('latin1', gzipped.length - 8);
    if (this.#known.size > 1000) this.#known.clear();
    const playlist = this.#known.get(checksum) ?? parse(gunzipSync(gzipped).toString());
    this.#known.set(checksum, playlist);
    return playlist;
  }
}

export class MediaFetcher {
  playing: Playing;
  readonly #totals: FetchTotals;
  readonly #folder: string;
  readonly #playlists: HttpConnection;
  readonly #media: HttpConnection;
  #bufferedTo = Number.NEGATIVE_INFINITY;
  #joined = false;
  #closed = false;

  constructor(
    roomUrl: URL,
    playing: Playing,
    parsed: ParsedPlaylists,
    spare: HttpConnection | undefined,
    totals: FetchTotals,
  ) {
    const url = new URL(playing.url, roomUrl);
    this.playing = playing;
    this.#totals = totals;
    this.#folder = url.pathname.replace(/[^/]*$/, '');
    this.#playlists = new HttpConnection(Number(url.port));
    this.#media = spare ?? new HttpConnection(Number(url.port));
    const path = url.pathname + url.search;
    const wordsPath = playing.kind === 'session' ? new URL(playing.wordsUrl, roomUrl).pathname : '';
    void (playing.kind === 'broadcast' ? this.#live(path, playing, parsed) : this.#session([wordsPath, path], playing));
  }

  close(): void {
    this.#closed = true;
    this.#playlists.close();
    this.#media.close();
  }

  get #position(): number {
    return positionAt(this.playing.plan, now());
  }

  /** Tries again until the answer is 200. Resolves to undefined if the fetcher is closed first. */
  async #get(connection: HttpConnection, path: string, keep = false): Promise<Buffer | undefined> {
    while (!this.#closed) {
      const { status, body } = await connection.get(path, keep);
      if (status === 200) return body;
      if (!this.#closed) this.#totals.onFailure();
      await sleep(RETRY_MS, 0, { ref: false });
    }
    return undefined;
  }

  async #fetch({ uri, start, end }: Piece): Promise<void> {
    // A page seeks past what it is too late for.
    if (end > this.#position && !(await this.#get(this.#media, this.#folder + uri))) return;
    this.#bufferedTo = end;
    if (this.#joined) this.#totals.onMargin(start - this.#position);
    if (this.#joined || end < this.#position + JOINED_SECONDS) return;
    this.#joined = true;
    this.#totals.onJoined();
  }

  async #live(path: string, { plan, dateOfZero }: BroadcastView, parsed: ParsedPlaylists): Promise<void> {
    const inParts = plan[0].at - plan[0].position - dateOfZero < WHOLE_SEGMENTS_FROM_SECONDS;
    let fetching: Promise<unknown> | undefined;
    let wanted = this.#position;
    for (let query = ''; ; ) {
      const body = await this.#get(this.#playlists, path + query, true);
      if (!body) return;
      const { init, segments, parts, sequence, part } = parsed.of(body);
      fetching ??= this.#get(this.#media, this.#folder + init);
      for (const piece of inParts ? parts : segments) {
        if (piece.end < wanted + 0.01) continue;
        wanted = piece.end;
        fetching = fetching.then(() => this.#fetch(piece));
      }
      query = `&_HLS_msn=${sequence}${inParts ? `&_HLS_part=${part}` : ''}`;
    }
  }

  async #session(paths: string[], { leadIn, seconds }: SessionView): Promise<void> {
    const length = VOD_SEGMENT_FRAMES * FRAME_SECONDS;
    for (const path of [...paths, `${this.#folder}init.mp4`]) await this.#get(this.#media, path);
    for (let index = Math.floor((this.#position + leadIn) / length); !this.#closed; index++) {
      const start = index * length - leadIn;
      if (start >= seconds) return;
      await this.#fetch({ uri: `${index}.m4s`, start, end: start + length });
      while (!this.#closed && this.#bufferedTo > this.#position + BUFFER_SECONDS) {
        await sleep(1000 * Math.max(0.5, this.#bufferedTo - this.#position - BUFFER_SECONDS), 0, { ref: false });
      }
    }
  }
}
