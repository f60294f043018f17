// Live playlists as plain data, and their text. Section numbers are those of RFC 8216bis.
import { AAC_BITRATE, FRAME_SECONDS } from '../audio/aac.ts';
import { AUDIO_CODEC } from './mp4.ts';

/** 100 AAC frames last as long as 64 video frames at 30 a second, so a picture can be cut at the same instants. */
export const SEGMENT_FRAMES = 100;
export const SEGMENT_SECONDS = SEGMENT_FRAMES * FRAME_SECONDS;
export const LONGEST_PART_FRAMES = 20;
export const TARGET_DURATION = Math.round(SEGMENT_SECONDS);
export const INIT_NAME = 'init.mp4';

/** 4.4.4.9: parts leave the playlist once they are three target durations from its end. */
const SEGMENTS_WITH_PARTS = 3;

export interface LivePlaylist {
  streamId: string;
  firstSequence: number;
  discontinuitySequence: number;
  /** When the first listed segment begins, in seconds since 1970. */
  date: number;
  /** The frames in each part of each finished segment. */
  segments: readonly (readonly number[])[];
  /** The same for the segment being made; absent once the stream has ended. */
  open?: readonly number[];
}

export function playlistName(streamId: string): string {
  return `audio-${streamId}.m3u8`;
}

function mediaName(streamId: string, sequence: number, part?: number): string {
  return `audio-${streamId}-${sequence}${part === undefined ? '' : `.${part}`}.m4s`;
}

export type LiveFile =
  | { type: 'playlist'; streamId: string }
  | { type: 'media'; streamId: string; sequence: number; part: number | undefined };

/** The inverse of the two functions above. */
export function parseName(name: string): LiveFile | undefined {
  const [, streamId, sequence, part] = /^audio-(\w+)(?:\.m3u8|-(\d{1,12})(?:\.(\d{1,2}))?\.m4s)$/.exec(name) ?? [];
  if (streamId === undefined) return undefined;
  if (sequence === undefined) return { type: 'playlist', streamId };
  return { type: 'media', streamId, sequence: Number(sequence), part: part === undefined ? undefined : Number(part) };
}

const duration = (frames: number): string => (frames * FRAME_SECONDS).toFixed(5);

export function renderMultivariant(mediaPlaylistUri: string): string {
  // 4.4.6.2: BANDWIDTH is the peak, with the container. The encoder can run a fifth over its rate for one segment.
  const rates = `BANDWIDTH=${AAC_BITRATE * 1.25},AVERAGE-BANDWIDTH=${Math.round(AAC_BITRATE * 1.04)}`;
  const variant = `#EXT-X-STREAM-INF:${rates},CODECS="${AUDIO_CODEC}"`;
  return ['#EXTM3U', '#EXT-X-INDEPENDENT-SEGMENTS', variant, mediaPlaylistUri, ''].join('\n');
}

export function renderLivePlaylist(playlist: LivePlaylist): string {
  const { streamId, firstSequence, segments, open } = playlist;
  const lines = [
    '#EXTM3U',
    '#EXT-X-VERSION:6',
    `#EXT-X-TARGETDURATION:${TARGET_DURATION}`,
    // 4.4.3.8: the part hold-back should be at least three part targets.
    `#EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES,PART-HOLD-BACK=${duration(3 * LONGEST_PART_FRAMES + 1)}`,
    `#EXT-X-PART-INF:PART-TARGET=${duration(LONGEST_PART_FRAMES)}`,
    `#EXT-X-MEDIA-SEQUENCE:${firstSequence}`,
    `#EXT-X-DISCONTINUITY-SEQUENCE:${playlist.discontinuitySequence}`,
    `#EXT-X-MAP:URI="${INIT_NAME}"`,
  ];
  const begin = (index: number, parts: readonly number[]): void => {
    const date = new Date(Math.round((playlist.date + index * SEGMENT_SECONDS) * 1000));
    lines.push(`#EXT-X-PROGRAM-DATE-TIME:${date.toISOString()}`);
    if (index < segments.length - SEGMENTS_WITH_PARTS) return;
    for (const [part, frames] of parts.entries()) {
      // 4.4.4.9: only an independent part may be much shorter than the target. All audio parts are.
      const uri = mediaName(streamId, firstSequence + index, part);
      lines.push(`#EXT-X-PART:DURATION=${duration(frames)},URI="${uri}",INDEPENDENT=YES`);
    }
  };
  for (const [index, parts] of segments.entries()) {
    begin(index, parts);
    const frames = parts.reduce((sum, count) => sum + count, 0);
    lines.push(`#EXTINF:${duration(frames)},`, mediaName(streamId, firstSequence + index));
  }
  if (open) {
    if (open.length > 0) begin(segments.length, open);
    const next = mediaName(streamId, firstSequence + segments.length, open.length);
    lines.push(`#EXT-X-PRELOAD-HINT:TYPE=PART,URI="${next}"`);
  } else {
    lines.push('#EXT-X-ENDLIST');
  }
  return `${lines.join('\n')}\n`;
}
