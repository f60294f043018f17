// A programme as files in a bucket. Each fragment is a segment whose bytes do not depend on its place, so an edit
// uploads only new sound. That takes HLS's packed audio, with timestamps that begin again at each part.
import { type AacFrame, FRAME_SECONDS } from '../../audio/aac.ts';
import { FRAGMENT_FRAMES, type Fragment, framesIn } from '../../services/compile/fragments.ts';
import type { StoredFile } from './bucket.ts';

const MPEG_TICKS = 90_000;
const TIMESTAMP_OWNER = Buffer.from('com.apple.streaming.transportStreamTimestamp\0');

export const segmentName = ({ part, index }: Fragment): string => `${part.key}-${index}.aac`;

/** An ID3v2.4 size: four bytes of seven bits each. Every size here is under 128, and so fits in the last. */
const synchsafeSize = (bytes: number): Buffer => Buffer.of(0, 0, 0, bytes);

/** RFC 8216, section 3.4: packed audio begins with an ID3 tag that gives the time of its first sample. */
function timestampTag(seconds: number): Buffer {
  const ticks = Buffer.alloc(8);
  ticks.writeBigUInt64BE(BigInt(Math.round(seconds * MPEG_TICKS)));
  const frame = Buffer.concat([
    Buffer.from('PRIV'), // Frame ID
    synchsafeSize(TIMESTAMP_OWNER.length + ticks.length), // Size, without the frame's header
    Buffer.of(0, 0), // Flags
    TIMESTAMP_OWNER, // Owner identifier
    ticks, // Private data: an MPEG-2 timestamp
  ]);
  return Buffer.concat([
    Buffer.from('ID3'), // File identifier
    Buffer.of(4, 0), // Version: 2.4.0
    Buffer.of(0), // Flags
    synchsafeSize(frame.length), // Size, without the tag's header
    frame,
  ]);
}

export function segmentFile({ index, frames }: Fragment & { frames: AacFrame[] }): StoredFile {
  const body = Buffer.concat([timestampTag(index * FRAGMENT_FRAMES * FRAME_SECONDS), ...frames]);
  // Cached for only a day, so that a cache in front of the bucket forgets what has been withdrawn.
  return { body, type: 'audio/aac', cacheControl: 'public, max-age=86400' };
}

export function playlistFile(fragments: readonly Fragment[]): StoredFile {
  const segments = fragments.flatMap((fragment, place) => [
    ...(place > 0 && fragment.index === 0 ? ['#EXT-X-DISCONTINUITY'] : []),
    `#EXTINF:${(framesIn(fragment.part, fragment.index) * FRAME_SECONDS).toFixed(6)},`,
    segmentName(fragment),
  ]);
  const target = `#EXT-X-TARGETDURATION:${Math.ceil(FRAGMENT_FRAMES * FRAME_SECONDS)}`;
  const lines = ['#EXTM3U', '#EXT-X-VERSION:3', target, '#EXT-X-PLAYLIST-TYPE:VOD', ...segments, '#EXT-X-ENDLIST\n'];
  return { body: Buffer.from(lines.join('\n')), type: 'application/vnd.apple.mpegurl', cacheControl: 'no-cache' };
}
