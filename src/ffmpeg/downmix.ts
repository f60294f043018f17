import { CHANNELS, type Pcm, SAMPLE_RATE, silentPcm } from '../audio/pcm.ts';

/** Left, right, and the sum of all further channels. */
const LANES = 3;
const SAMPLE_BYTES = LANES * Float32Array.BYTES_PER_ELEMENT;
/** −50 dBFS. Below this, a further channel holds only the noise of an unused input. */
const AUDIBLE = 0.003;
const MANY_CHANNELS =
  'The stream has sound on more than two channels, and all of them are being mixed in. ' +
  'If one should not be heard, set the encoder to stereo.';

// `aeval` is the one filter that takes any count of channels and can ask what it is. Mono goes to both sides at −3 dB, as
// in ffmpeg's own conversion.
const side = (channel: number): string => `if(gt(nb_in_channels,1),val(${channel}),val(0)*${Math.SQRT1_2})`;
/** Variable 0 counts the channels down, and variable 1 sums them. */
const FURTHER =
  'if(gt(nb_in_channels,2),st(0,nb_in_channels);st(1,0);while(gt(ld(0),2),st(1,ld(1)+val(st(0,ld(0)-1)))))';

/**
 * The output arguments of a live decoder, for `downmixReader`. ffmpeg's own downmix leaves out the low-frequency channel
 * and refuses layouts that it does not know, but a sound desk may put the voice on any channel.
 */
export const EVERY_CHANNEL_OUTPUT: readonly string[] = [
  ...['-filter_threads', '1', '-af', `aeval='${side(0)}|${side(1)}|${FURTHER}':c=2.1`],
  ...['-f', 'f32le', '-ar', String(SAMPLE_RATE), '-flush_packets', '1', 'pipe:1'],
];

/** The most that ffmpeg's resampler takes. */
const MAX_CHANNELS = 64;
const HALF_POWER = Math.SQRT1_2.toFixed(7);
const REST = (1 - Math.SQRT1_2).toFixed(7);
const MIDDLE = Array.from({ length: MAX_CHANNELS - CHANNELS }, (_, at) => `+${HALF_POWER}*c${CHANNELS + at}`).join('');

// `pan` passes over channels that a file does not have, but cannot ask how many it has, and mono needs another mix.
// `<` scales the gains of the channels that exist to a sum of 1, so c2 is the second channel, or else the only one.
// Then c2 − c3 is the sound of a mono file and silence for any other, and the second `pan` moves it to the middle.
// Listing layouts in `aformat` would be plainer, but older ffmpegs cannot list those that have no name.
const FILE_FILTERS = [
  // In floats, the sums cannot clip.
  'aformat=sample_fmts=fltp',
  `pan=quad|c0=c0${MIDDLE}|c1=c1${MIDDLE}|c2<c0+1e12*c1|c3=c1`,
  `pan=stereo|c0=c0-${REST}*c2+${REST}*c3|c1=c1+${HALF_POWER}*c2-${HALF_POWER}*c3`,
];

/** Output arguments that make the same mix of a file, wholly in ffmpeg, as `aeval` is too slow for hours of sound. */
export const EVERY_CHANNEL_MIX: readonly string[] = ['-af', FILE_FILTERS.join(',')];

/**
 * Returns a function that turns `EVERY_CHANNEL_OUTPUT`, cut anywhere, into stereo with the further channels in the middle.
 * `onNotice` is called once, when one of those first sounds.
 */
export function downmixReader(onNotice?: (text: string) => void): (bytes: Buffer) => Pcm {
  let rest: Buffer = Buffer.alloc(0);
  let hasTold = false;
  return (bytes) => {
    const all = rest.length > 0 ? Buffer.concat([rest, bytes]) : bytes;
    const samples = Math.floor(all.length / SAMPLE_BYTES);
    const values = new Float32Array(samples * LANES);
    all.copy(Buffer.from(values.buffer));
    rest = all.subarray(values.byteLength);
    const pcm = silentPcm(samples);
    let isAudible = false;
    for (let from = 0, to = 0; to < pcm.length; from += LANES, to += CHANNELS) {
      const middle = Math.SQRT1_2 * (values[from + 2] ?? 0);
      pcm[to] = (values[from] ?? 0) + middle;
      pcm[to + 1] = (values[from + 1] ?? 0) + middle;
      isAudible ||= middle > AUDIBLE;
    }
    if (isAudible && !hasTold) onNotice?.(MANY_CHANNELS);
    hasTold ||= isAudible;
    return pcm;
  };
}
