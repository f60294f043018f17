import { CHANNELS, fromDecibels, type Pcm } from '../audio/pcm.ts';
import { aacOutput, NO_PROBING, rawFormat } from '../ffmpeg/formats.ts';

const BUSES = ['voice', 'background'] as const;
export type Buses = Record<(typeof BUSES)[number], Pcm>;

/** Well under -1 dBFS, because AAC puts back some of the peaks that the limiter takes off. */
const CEILING = fromDecibels(-4);

/** The buses travel side by side as channels of one pipe, so that ffmpeg can never wait for one of them. */
export function interleaveBuses(buses: Buses): Float32Array {
  const width = BUSES.length * CHANNELS;
  const out = new Float32Array(buses.voice.length * BUSES.length);
  for (const [index, name] of BUSES.entries()) {
    const pcm = buses[name];
    for (let from = 0, to = index * CHANNELS; from < pcm.length; from += CHANNELS, to += width) {
      out[to] = pcm[from] ?? 0;
      out[to + 1] = pcm[from + 1] ?? 0;
    }
  }
  return out;
}

/** Arguments for the ffmpeg that mixes, limits and encodes what `interleaveBuses` makes. */
export function mixerArguments(bitrate: number): string[] {
  const sum = (channel: number): string => BUSES.map((_, index) => `c${index * CHANNELS + channel}`).join('+');
  const filters = `pan=stereo|c0=${sum(0)}|c1=${sum(1)},alimiter=limit=${CEILING.toFixed(3)}:release=80:level=0`;
  const input = [...NO_PROBING, ...rawFormat(BUSES.length * CHANNELS), '-i', 'pipe:0'];
  return [...input, '-filter_threads', '1', '-af', filters, '-flush_packets', '1', ...aacOutput(bitrate)];
}
