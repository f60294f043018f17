import type { ServerResponse } from 'node:http';
import { EvensongError } from '../base/errors.ts';
import { initSegment } from '../hls/mp4.ts';
import { VOD_INIT, VOD_PLAYLIST, type VodSource, vodPlaylist, vodSegment } from '../hls/vod.ts';

/**
 * The sound at a media file's address never changes, so a browser may keep it. It is not public, so a shared cache may
 * not.
 */
const MEDIA_CACHING = 'private, max-age=86400, immutable';

function send(response: ServerResponse, type: string, cacheControl: string, body: Buffer): void {
  response.writeHead(200, { 'Content-Type': type, 'Content-Length': body.length, 'Cache-Control': cacheControl });
  response.end(body);
}

/**
 * Answers with `index.m3u8`, `init.mp4` or a segment of `source`, waiting for frames that are still being made.
 * `prefix` goes before each file's name in the playlist.
 */
export async function sendVod(
  response: ServerResponse,
  source: VodSource,
  file: string,
  prefix?: string,
): Promise<void> {
  if (file === VOD_PLAYLIST) {
    return send(response, 'application/vnd.apple.mpegurl', 'no-cache', Buffer.from(vodPlaylist(source.frames, prefix)));
  }
  const gone = new AbortController();
  const abort = (): void => gone.abort();
  response.once('close', abort);
  try {
    const body = file === VOD_INIT ? initSegment() : await vodSegment(source, file, gone.signal);
    if (!body) throw new EvensongError('not-found', 'There is no such segment.');
    send(response, 'audio/mp4', MEDIA_CACHING, body);
  } finally {
    response.off('close', abort);
  }
}
