import { CHANNELS, type Pcm, pcmReader, SAMPLE_RATE, silentPcm } from '../audio/pcm.ts';

/** What a live decoder gives: the first channel, the second, the sum of all further ones, and `SECOND_OR_ONLY`. */
const LANES = 4;
/** −50 dBFS. Below this, a further channel holds only the noise of an unused input. */
const AUDIBLE = 0.003;
const MANY_CHANNELS =
  'The stream has sound on more than two channels, and all of them are being mixed in. ' +
  'If one should not be heard, set the encoder to stereo.';

/** The most that ffmpeg's resampler takes. */
const MAX_CHANNELS = 64;
/** Every channel after the first two, as `pan` names them. It passes over those that the sound does not have. */
const FURTHER = Array.from({ length: MAX_CHANNELS - CHANNELS }, (_, index) => `c${CHANNELS + index}`);
/**
 * `pan` cannot ask how many channels there are, and mono needs another mix. But `<` scales the gains of the channels
 * that exist to a sum of 1, so this gives the second channel, or else the only one. Less the second channel, it is the
 * sound of a mono source, and silence for any other.
 */
const SECOND_OR_ONLY = '<c0+1e12*c1';
/** In floats, the sums cannot clip. */
const AS_FLOATS = 'aformat=sample_fmts=fltp';

/**
 * The output arguments of a live decoder, for `downmixReader`. ffmpeg's own downmix leaves out the low-frequency
 * channel and refuses layouts that it does not know, but a sound desk may put the voice on any channel.
 */
export const EVERY_CHANNEL_OUTPUT: readonly string[] = [
  ...['-filter_threads', '1', '-af', `${AS_FLOATS},pan=quad|c0=c0|c1=c1|c2=${FURTHER.join('+')}|c3${SECOND_OR_ONLY}`],
  ...['-f', 'f32le', '-ar', String(SAMPLE_RATE), '-flush_packets', '1', 'pipe:1'],
];

const HALF_POWER = Math.SQRT1_2.toFixed(7);
const REST = (1 - Math.SQRT1_2).toFixed(7);
const MIDDLE = FURTHER.map((channel) => `+${HALF_POWER}*${channel}`).join('');

// After the first `pan`, c2 − c3 is the sound of a mono file, and the second moves it to the middle. Listing layouts in
// `aformat` would be plainer, but older ffmpegs cannot list those that have no name.
const FILE_FILTERS = [
  AS_FLOATS,
  `pan=quad|c0=c0${MIDDLE}|c1=c1${MIDDLE}|c2${SECOND_OR_ONLY}|c3=c1`,
  `pan=stereo|c0=c0-${REST}*c2+${REST}*c3|c1=c1+${HALF_POWER}*c2-${HALF_POWER}*c3`,
];

/** Output arguments that make the same mix of a file, wholly in ffmpeg. */
export const EVERY_CHANNEL_MIX: readonly string[] = ['-af', FILE_FILTERS.join(',')];

/**
 * Returns a function that turns `EVERY_CHANNEL_OUTPUT`, cut anywhere, into stereo. Mono and the further channels go to
 * both sides at −3 dB, as in ffmpeg's own conversion. `onNotice` is called once, when a further channel first sounds.
 */
export function downmixReader(onNotice?: (text: string) => void): (bytes: Buffer) => Pcm {
  const read = pcmReader({ inPlace: true, channels: LANES });
  let hasTold = false;
  return (bytes) => {
    const lanes = read(bytes);
    const pcm = silentPcm(lanes.length / LANES);
    let isAudible = false;
    for (let from = 0, to = 0; to < pcm.length; from += LANES, to += CHANNELS) {
      const right = lanes[from + 1] ?? 0;
      const further = Math.SQRT1_2 * (lanes[from + 2] ?? 0);
      const mono = (lanes[from + 3] ?? 0) - right;
      const middle = further + Math.SQRT1_2 * mono;
      pcm[to] = (lanes[from] ?? 0) - mono + middle;
      pcm[to + 1] = right + middle;
      isAudible ||= further > AUDIBLE;
    }
    if (isAudible && !hasTold) onNotice?.(MANY_CHANNELS);
    hasTold ||= isAudible;
    return pcm;
  };
}
