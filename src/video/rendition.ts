import type { VideoHeight } from '../contract/room-settings.ts';

export const FRAME_RATE = 30;
/** One closed GOP lasts exactly as long as one segment of sound. */
export const GOP_FRAMES = 64;
/**
 * Short parts reach viewers sooner. Long ones take half the requests, each of which costs a weak device more than a
 * frame.
 */
export const PART_FRAMES = { short: 8, long: 16 };

export interface Rendition {
  width: number;
  height: number;
  /** The H.264 level, times ten. */
  level: number;
  /** Bits a second, sustained. */
  bitrate: number;
}

export const RENDITIONS: Readonly<Record<VideoHeight, Rendition>> = {
  1080: { width: 1920, height: 1080, level: 40, bitrate: 4_000_000 },
  720: { width: 1280, height: 720, level: 31, bitrate: 2_000_000 },
  480: { width: 854, height: 480, level: 31, bitrate: 1_000_000 },
  360: { width: 640, height: 360, level: 30, bitrate: 600_000 },
  240: { width: 426, height: 240, level: 30, bitrate: 300_000 },
};

/** The encoder may run ahead of its rate by this many seconds' worth. */
const BUFFER_SECONDS = 0.5;

/** The most that any one segment can take, in bits a second, with 2% for its container. */
export function peakBitrate({ bitrate }: Rendition): number {
  return Math.ceil(bitrate * (1.02 + (BUFFER_SECONDS * FRAME_RATE) / GOP_FRAMES));
}

/** RFC 6381: Main profile, at the rendition's level. */
export function codecOf({ level }: Rendition): string {
  return `avc1.4d40${level.toString(16)}`;
}

/** Fits any picture into the rendition with black bars, keeping the shape that it is meant to be shown in. */
export function letterbox({ width, height }: Rendition): string {
  const size = `w='2*round(min(${width},${height}*dar)/2)':h='2*round(min(${height},${width}/dar)/2)'`;
  const scale = `scale=${size}:flags=bilinear:out_color_matrix=bt709:out_range=tv`;
  return `${scale},format=yuv420p,pad=${width}:${height}:(ow-iw)/2:(oh-ih)/2,setsar=1`;
}

/**
 * H.264 in FLV. Everything that reaches the parameter sets is fixed here, so that the camera's frames and the slate's
 * fit one initialisation segment. There are no B-frames, so a GOP can be cut short after any frame.
 */
export function h264Arguments({ height, level, bitrate }: Rendition): string[] {
  const x264 = `stitchable=1:force-cfr=1:fps=${FRAME_RATE}:keyint=${2 * GOP_FRAMES}:min-keyint=1:scenecut=0:chromaloc=0`;
  return [
    ...[
      '-c:v',
      'libx264',
      '-preset',
      'veryfast',
      '-tune',
      'zerolatency',
      '-profile:v',
      'main',
      '-level',
      String(level),
    ],
    // A small picture is quick enough on one thread, which saves a fifth of its cost.
    ...(height <= 480 ? ['-threads', '1'] : []),
    ...['-crf', '23', '-maxrate', String(bitrate), '-bufsize', String(bitrate * BUFFER_SECONDS), '-x264-params', x264],
    ...['-color_range', 'tv', '-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'bt709'],
    // Some versions of ffmpeg count `t` from the first frame and some from 0. The first frame begins a GOP, so both
    // give the same key frames.
    ...['-forced-idr', '1', '-force_key_frames', `expr:lt(mod(t*${FRAME_RATE}+0.5,${GOP_FRAMES}),1)`],
    ...['-flush_packets', '1', '-f', 'flv'],
  ];
}
