import { Readable } from 'node:stream';
import { EvensongError } from '../../base/errors.ts';
import { followRedirects } from '../../net/download.ts';
import { withoutTitles } from '../icy-titles.ts';
import { readWhole, segmentsOf } from './hls.ts';
import type { Origin, PullContext } from './origin.ts';
import { isPlaylist, MAX_PLAYLIST_BYTES, parsePlaylist, SNIFFED_BYTES } from './playlist.ts';

const MAX_NESTED_PLAYLISTS = 3;

/** The first `count` bytes or more, and the whole stream again. */
async function peek(stream: Readable, count: number): Promise<{ head: Buffer; whole: AsyncIterable<Buffer> }> {
  const pieces: AsyncIterableIterator<Buffer> = stream[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < count) {
    const { done, value } = await pieces.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* whole(): AsyncGenerator<Buffer> {
    yield head;
    yield* pieces;
  }
  return { head, whole: whole() };
}

const streamOf = (pieces: AsyncIterable<Buffer>): Readable => Readable.from(pieces, { highWaterMark: 1 });

/** An endless stream such as Icecast's, HLS, or a playlist that leads to either. ffmpeg is given only their media. */
export async function openHttp(start: URL, context: PullContext): Promise<Origin> {
  const { rules, signal, onTitle } = context;
  for (let next = start, depth = 0; depth <= MAX_NESTED_PLAYLISTS; depth++) {
    const { response, url } = await followRedirects(next, rules, signal, { 'Icy-MetaData': '1' });
    const { head, whole } = await peek(response, SNIFFED_BYTES);
    if (!isPlaylist(head)) {
      // The idle timeout is switched off, because from here on we pause the connection ourselves while the sound is
      // played.
      response.socket?.setTimeout(0);
      const interval = Number(response.headers['icy-metaint']);
      const sound = Number.isInteger(interval) && interval > 0 ? withoutTitles(whole, interval, onTitle) : whole;
      return { stream: streamOf(sound), finite: 'content-length' in response.headers };
    }
    const playlist = parsePlaylist(String(await readWhole(whole, MAX_PLAYLIST_BYTES)), url);
    if (playlist.kind === 'media')
      return { stream: streamOf(segmentsOf(next, playlist, context)), finite: playlist.ended };
    next = playlist.url;
  }
  throw new EvensongError('unusable', 'The playlist only leads to further playlists. Give the stream’s own address.');
}
