import { type AacFrame, FRAME_SECONDS } from '../audio/aac.ts';
import { mediaChunk } from './mp4.ts';

/** About 2.7 s: a listener who joins or seeks needs only 44 kB before there is sound. */
export const VOD_SEGMENT_FRAMES = 128;

export const VOD_PLAYLIST = 'index.m3u8';
export const VOD_INIT = 'init.mp4';

/** Sound whose whole length is known, though its frames may still be on their way. */
export interface VodSource {
  readonly frames: number;
  read(firstFrame: number, count: number, signal?: AbortSignal): Promise<AacFrame[]>;
}

const segmentCount = (frames: number): number => Math.ceil(frames / VOD_SEGMENT_FRAMES);

const framesIn = (frames: number, index: number): number =>
  Math.min(VOD_SEGMENT_FRAMES, frames - index * VOD_SEGMENT_FRAMES);

/** The whole playlist (RFC 8216). `prefix` goes before the name of each file. */
export function vodPlaylist(frames: number, prefix = ''): string {
  const segments = Array.from(
    { length: segmentCount(frames) },
    (_, index) => `#EXTINF:${(framesIn(frames, index) * FRAME_SECONDS).toFixed(6)},\n${prefix}${index}.m4s`,
  );
  return [
    '#EXTM3U',
    // Section 7: EXT-X-MAP needs version 6.
    '#EXT-X-VERSION:6',
    `#EXT-X-TARGETDURATION:${Math.ceil(VOD_SEGMENT_FRAMES * FRAME_SECONDS)}`,
    '#EXT-X-PLAYLIST-TYPE:VOD',
    '#EXT-X-INDEPENDENT-SEGMENTS',
    `#EXT-X-MAP:URI="${prefix}${VOD_INIT}"`,
    ...segments,
    '#EXT-X-ENDLIST\n',
  ].join('\n');
}

/** The segment that the playlist calls `file`, if there is one. */
export async function vodSegment(source: VodSource, file: string, signal?: AbortSignal): Promise<Buffer | undefined> {
  const index = Number(/^(0|[1-9]\d*)\.m4s$/.exec(file)?.[1]);
  if (!(index < segmentCount(source.frames))) return undefined;
  const first = index * VOD_SEGMENT_FRAMES;
  return mediaChunk(await source.read(first, framesIn(source.frames, index), signal), first);
}
