// A live media playlist as plain data, and its text. Section numbers are those of RFC 8216bis.
import { FRAME_SAMPLES } from '../../audio/aac.ts';
import { TIMESCALE } from '../boxes.ts';
import { initName, mediaName, playlistName } from './names.ts';

/** 100 AAC frames last as long as 64 video frames at 30 a second, so both are cut at the same instants. */
export const SEGMENT_TICKS = 100 * FRAME_SAMPLES;
export const SEGMENT_SECONDS = SEGMENT_TICKS / TIMESCALE;
export const LONGEST_PART_TICKS = 20 * FRAME_SAMPLES;
export const TARGET_DURATION = Math.round(SEGMENT_SECONDS);

/** 4.4.4.9: parts leave the playlist once they are three target durations from its end. */
const SEGMENTS_WITH_PARTS = 3;

export interface ListedPart {
  ticks: number;
  /** Whether it can be decoded without the parts before it. Only such a part may be much shorter than the target. */
  independent: boolean;
}

/** 4.4.5.4: how far another track has come, so that a player can switch to it with no extra round trip. */
export interface RenditionReport {
  track: string;
  sequence: number;
  part: number;
}

export interface LivePlaylist {
  track: string;
  streamId: string;
  firstSequence: number;
  discontinuitySequence: number;
  /** When the first listed segment begins, in seconds since 1970. */
  date: number;
  /** The parts of each finished segment. */
  segments: readonly (readonly ListedPart[])[];
  ended: boolean;
  /** Whether a playlist with no parts can still be waited for, with `_HLS_msn`. */
  blocks?: boolean;
  /** Absent from a playlist of the past, which lists no parts. `open` has those of the segment being made. */
  edge?: {
    partTarget: number;
    longestTarget: number;
    open: readonly ListedPart[];
    reports: readonly RenditionReport[];
  };
}

const duration = (ticks: number): string => (ticks / TIMESCALE).toFixed(5);

export function renderLivePlaylist(playlist: LivePlaylist): string {
  const { track, streamId, firstSequence, segments, edge } = playlist;
  const lowLatency = edge && [
    // 4.4.3.8: the part hold-back should be at least three part targets. 6.2.4: it is the same in every track.
    `#EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES,PART-HOLD-BACK=${duration(3 * edge.longestTarget + FRAME_SAMPLES)}`,
    `#EXT-X-PART-INF:PART-TARGET=${duration(edge.partTarget)}`,
  ];
  const lines = [
    '#EXTM3U',
    '#EXT-X-VERSION:6',
    `#EXT-X-TARGETDURATION:${TARGET_DURATION}`,
    ...(lowLatency ?? (playlist.blocks ? ['#EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES'] : [])),
    `#EXT-X-MEDIA-SEQUENCE:${firstSequence}`,
    `#EXT-X-DISCONTINUITY-SEQUENCE:${playlist.discontinuitySequence}`,
    `#EXT-X-MAP:URI="${initName(track, streamId)}"`,
  ];
  const begin = (index: number, parts: readonly ListedPart[]): void => {
    const date = new Date(Math.round((playlist.date + index * SEGMENT_SECONDS) * 1000));
    lines.push(`#EXT-X-PROGRAM-DATE-TIME:${date.toISOString()}`);
    if (!edge || index < segments.length - SEGMENTS_WITH_PARTS) return;
    for (const [part, { ticks, independent }] of parts.entries()) {
      const uri = mediaName(track, streamId, firstSequence + index, part);
      lines.push(`#EXT-X-PART:DURATION=${duration(ticks)},URI="${uri}"${independent ? ',INDEPENDENT=YES' : ''}`);
    }
  };
  for (const [index, parts] of segments.entries()) {
    begin(index, parts);
    const ticks = parts.reduce((sum, part) => sum + part.ticks, 0);
    lines.push(`#EXTINF:${duration(ticks)},`, mediaName(track, streamId, firstSequence + index));
  }
  if (playlist.ended) return [...lines, '#EXT-X-ENDLIST', ''].join('\n');
  if (!edge) return [...lines, ''].join('\n');

  const { open } = edge;
  if (open.length > 0) begin(segments.length, open);
  const next = mediaName(track, streamId, firstSequence + segments.length, open.length);
  const reports = edge.reports.map(
    ({ track: other, sequence, part }) =>
      `#EXT-X-RENDITION-REPORT:URI="${playlistName(other, streamId)}",LAST-MSN=${sequence},LAST-PART=${part}`,
  );
  return [...lines, `#EXT-X-PRELOAD-HINT:TYPE=PART,URI="${next}"`, ...reports, ''].join('\n');
}
