import { AAC_BITRATE } from '../audio/aac.ts';
import { CHANNELS, SAMPLE_RATE } from '../audio/pcm.ts';

/** Without these, ffmpeg reads seconds of a live input before it gives any output. */
export const NO_PROBING: readonly string[] = ['-probesize', '32', '-analyzeduration', '0'];

/** Describes raw sound, as an input or an output. */
export function rawFormat(): string[] {
  return ['-f', 'f32le', '-ar', String(SAMPLE_RATE), '-ac', String(CHANNELS)];
}

/**
 * AAC frames on the standard output. The first frame is the encoder's run-up, so frame n + 1 holds input samples
 * from 1024 n on. The fast coder takes half the time of the default one.
 */
export function aacOutput(bitrate: number = AAC_BITRATE): string[] {
  return ['-c:a', 'aac', '-aac_coder', 'fast', '-b:a', String(bitrate), '-f', 'adts', 'pipe:1'];
}

/** Containers that hold their own sound. Playlists and scripts, which make ffmpeg open other files, are left out. */
const CONTAINERS = 'aac,ac3,aiff,amr,ape,asf,au,avi,caf,eac3,flac,flv,matroska,mov,mp3,mpeg,mpegts,ogg,w64,wav,wv';

/** One file of unknown format, and nothing that it may point to. */
export function fileInput(path: string): string[] {
  return ['-protocol_whitelist', 'file', '-format_whitelist', CONTAINERS, '-i', `file:${path}`];
}

/** Containers that can be read as they arrive. Playlists and scripts, which open other files, are left out. */
const STREAMABLE = 'aac,ac3,aiff,asf,au,eac3,flac,flv,loas,matroska,mov,mp3,mpeg,mpegts,nut,ogg,wav';

/** A stream of unknown format on the standard input, of which at most `seconds` are read to learn what it holds. */
export function unknownInput(seconds: number): string[] {
  const probing = ['-analyzeduration', String(seconds * 1e6), '-fpsprobesize', '0'];
  return ['-protocol_whitelist', 'pipe', '-format_whitelist', STREAMABLE, ...probing, '-i', 'pipe:0'];
}
