import { createDecipheriv } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { EvensongError } from '../../base/errors.ts';
import { clamp } from '../../base/math.ts';
import { wait } from '../../base/wait.ts';
import { followRedirects } from '../../net/download.ts';
import { limitSize } from '../../net/size-limit.ts';
import type { PullContext } from './origin.ts';
import { MAX_PLAYLIST_BYTES, type MediaPlaylist, parsePlaylist, type Segment } from './playlist.ts';

const MAX_SEGMENT_BYTES = 32e6;
/** RFC 8216, 6.3.3: a player starts no nearer than this to the end. */
const SEGMENTS_IN_HAND = 3;
const RETRY = { tries: 3, seconds: 0.5 };

export async function readWhole(pieces: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer> {
  try {
    return await buffer(limitSize('', pieces, maxBytes));
  } catch (error) {
    if (!(error instanceof EvensongError && error.kind === 'too-large')) throw error;
    throw new EvensongError('too-large', `A part of the stream is over ${maxBytes / 1e6} MB. Choose a lighter stream.`);
  }
}

/** Fetches a whole file, with a few tries: the seconds of sound in hand cover one lost request. */
async function fetchWhole(start: URL, maxBytes: number, context: PullContext): Promise<{ body: Buffer; url: URL }> {
  const { clock, rules, signal } = context;
  for (let tries = 1; ; tries++) {
    try {
      const { response, url } = await followRedirects(start, rules, signal);
      return { body: await readWhole(response, maxBytes), url };
    } catch (error) {
      if (error instanceof EvensongError || signal.aborted || tries === RETRY.tries) throw error;
      await wait(clock, RETRY.seconds, signal);
    }
  }
}

async function fetchSegment({ url, key }: Segment, context: PullContext): Promise<Buffer> {
  const { body } = await fetchWhole(url, MAX_SEGMENT_BYTES, context);
  if (!key) return body;
  const decipher = createDecipheriv('aes-128-cbc', (await fetchWhole(key.url, 1024, context)).body, key.iv);
  return Buffer.concat([decipher.update(body), decipher.final()]);
}

/** The segments of the playlist at `url`, as one container. It ends where a decoder would have to start afresh. */
export async function* segmentsOf(url: URL, first: MediaPlaylist, context: PullContext): AsyncGenerator<Buffer> {
  const { clock, signal } = context;
  let playlist = first;
  let last: Segment | undefined;
  for (;;) {
    const { segments, ended, targetSeconds } = playlist;
    const reached = last?.sequence;
    // A playlist that ends a little before our place came from a stale cache. If it ends much earlier, the origin has
    // started again, and so must we.
    if (reached !== undefined && (segments.at(-1)?.sequence ?? reached) < reached - SEGMENTS_IN_HAND) return;
    const due =
      reached === undefined
        ? segments.slice(first.ended ? 0 : -SEGMENTS_IN_HAND)
        : segments.filter(({ sequence }) => sequence > reached);
    // A stream that has only just begun is given time to get ahead, or the next segment would come too late.
    const isReady = last !== undefined || ended || segments.length >= 2;
    for (const segment of isReady ? due : []) {
      if (last && segment.map?.pathname !== last.map?.pathname) return;
      if (!last && segment.map) yield (await fetchWhole(segment.map, MAX_SEGMENT_BYTES, context)).body;
      yield await fetchSegment(segment, context);
      last = segment;
    }
    if (ended) return;
    await wait(clock, clamp(targetSeconds / 2, 0.5, 5), signal);
    const reloaded = await fetchWhole(url, MAX_PLAYLIST_BYTES, context);
    const next = parsePlaylist(String(reloaded.body), reloaded.url);
    if (next.kind !== 'media') return;
    playlist = next;
  }
}
