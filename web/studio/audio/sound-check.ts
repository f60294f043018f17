// Finds how late a singer's headphones are, by playing beeps that they hold to the microphone.
import { quantile } from '../../../src/base/math.ts';
import { localTime } from '../../shared/connection.ts';
import { HEADPHONE_DELAY_MS } from './headphone-delay.ts';
import { heardAtOf, inputLatencyOf } from './output-time.ts';
import { recorderFor } from './recorder.ts';

/** The first beep waits for Bluetooth to wake. Uneven gaps keep one beep from being taken for another. */
const BEEPS_AT = [1.5, 2.4, 3.45, 4.4, 5.5];
const BEEP = { hertz: 1500, seconds: 0.04, gain: 0.3 };
const AGREEING = { beeps: 3, withinSeconds: 0.015 };
/** A beep must be this many times as strong as the room is at the same pitch. */
const CLEAR_OF_ROOM = 6;

/** The strength of the beep's pitch in a beep-long window, from each millisecond on. */
function strengths(sound: Float32Array, rate: number): number[] {
  const length = Math.round(BEEP.seconds * rate);
  const waves = [Math.cos, Math.sin].map((wave) =>
    Float32Array.from({ length }, (_, i) => wave((2 * Math.PI * BEEP.hertz * i) / rate)),
  );
  return Array.from({ length: Math.max(0, Math.floor((1000 * (sound.length - length)) / rate)) }, (_, millisecond) => {
    const from = Math.round((millisecond * rate) / 1000);
    return Math.hypot(...waves.map((wave) => wave.reduce((sum, value, i) => sum + value * (sound[from + i] ?? 0), 0)));
  });
}

/** By how many milliseconds the beeps in a recording come after the seconds at which they were due, if they agree. */
export function delayOfBeeps(sound: Float32Array, rate: number, dueAt: readonly number[]): number | undefined {
  const all = strengths(sound, rate);
  const room = quantile(all, 0.5);
  const delays = dueAt.flatMap((due) => {
    const from = Math.max(0, Math.round(1000 * due + HEADPHONE_DELAY_MS.min));
    const near = all.slice(from, Math.round(1000 * due + HEADPHONE_DELAY_MS.max));
    const strongest = Math.max(...near);
    return strongest > CLEAR_OF_ROOM * room ? [from + near.indexOf(strongest) - 1000 * due] : [];
  });
  const middle = quantile(delays, 0.5);
  const agreeing = delays.filter((delay) => Math.abs(delay - middle) < 1000 * AGREEING.withinSeconds);
  return agreeing.length >= AGREEING.beeps ? Math.round(middle) : undefined;
}

const pause = (seconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

/**
 * The delay that the browser does not know of, in milliseconds; undefined if the beeps were not heard. It records as a
 * broadcast does, so that it finds the very error that one would have. Call it synchronously from a tap.
 */
export async function findHeadphoneDelay(stream: MediaStream): Promise<number | undefined> {
  const context = new AudioContext({ latencyHint: 'interactive' });
  const { recorder } = recorderFor(stream, 'music');
  try {
    const recorded = new Promise<Blob>((resolve) => {
      recorder.ondataavailable = ({ data }) => resolve(data);
    });
    recorder.start();
    const beganAt = localTime() - inputLatencyOf(stream);
    const level = new GainNode(context, { gain: BEEP.gain });
    level.connect(context.destination);
    const dueAt: number[] = [];
    for (const [index, at] of BEEPS_AT.entries()) {
      await pause(at - (BEEPS_AT[index - 1] ?? 0));
      const beep = new OscillatorNode(context, { frequency: BEEP.hertz });
      const time = context.currentTime + 0.1;
      beep.connect(level);
      beep.start(time);
      beep.stop(time + BEEP.seconds);
      dueAt.push(heardAtOf(context, time) - beganAt);
    }
    await pause(1);
    if (recorder.state !== 'inactive') recorder.stop();
    // Decoding at a low rate makes the search quick.
    const sound = await new OfflineAudioContext(1, 1, 8000).decodeAudioData(await (await recorded).arrayBuffer());
    return delayOfBeeps(sound.getChannelData(0), sound.sampleRate, dueAt);
  } finally {
    if (recorder.state !== 'inactive') recorder.stop();
    await context.close();
  }
}
