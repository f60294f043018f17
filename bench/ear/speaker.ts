// Someone speaking into an encoder, whose every sample has a known time in the hall's recordings.
import { ffmpeg } from '../support/publisher.ts';
import type { Scope } from '../support/scope.ts';
import { locate } from './analysis.ts';
import { type Hall, RATE } from './hall.ts';

const LONGEST_SECONDS = 300;
/** Sound is looked for from when it was spoken to twice this many seconds later. */
const REACH_SECONDS = 5;
const ENCODER = [
  ...['-probesize', '32', '-f', 'f32le', '-ar', String(RATE), '-i', 'pipe:0'],
  ...['-ar', '48000', '-ac', '2', '-c:a', 'aac', '-aac_coder', 'fast', '-flush_packets', '1', '-f', 'flv'],
];

export interface Speaker {
  /** Seconds from the speaker to this seat's ear, for what it hears at `time`. NaN if that is not the speaker. */
  delayAt(seat: Float32Array, time: number): number;
}

/** Publishes noise by RTMP, making each sample at the instant that it is due. */
export function speak(scope: Scope, hall: Hall, rtmpUrl: string): Speaker {
  const { stdin } = scope.start(ffmpeg, [...ENCODER, rtmpUrl], { stdio: ['pipe', 'ignore', 'ignore'] });
  const spoken = new Float32Array(LONGEST_SECONDS * RATE);
  const [beganAt, firstSample] = [performance.now(), Math.round(hall.timeOf() * RATE)];
  let sent = firstSample;
  const timer = setInterval(() => {
    const from = sent;
    const due = Math.min(spoken.length, firstSample + ((performance.now() - beganAt) / 1000) * RATE);
    for (; sent < due; sent++) spoken[sent] = 0.8 * (spoken[sent - 1] ?? 0) + 0.2 * (Math.random() - 0.5);
    stdin?.write(new Uint8Array(spoken.slice(from, sent).buffer));
  }, 5);
  scope.defer(() => clearInterval(timer));
  return { delayAt: (seat, time) => time - locate(seat, time, spoken, time - REACH_SECONDS, REACH_SECONDS) };
}
