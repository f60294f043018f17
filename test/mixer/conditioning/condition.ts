import { Conditioner } from '../../../src/mixer/conditioning/conditioner.ts';
import { sine, synthesise } from '../../support/sound.ts';

/** Runs sound through a conditioner. `sounds` and `pauses` are the times of the blocks that were judged so. */
export function condition(seconds, valueAt, kind: string | ((time: number) => string) = 'speech') {
  const pcm = synthesise((Math.ceil((seconds * 48e3) / 1024) * 1024) / 48e3, valueAt);
  const [input, conditioner, sounds, pauses] = [pcm.slice(), new Conditioner(), [], []];
  const everFound = new Set();
  for (let at = 0; at + 2048 <= pcm.length; at += 2048) {
    const time = at / 96e3;
    const isSound = conditioner.process(pcm.subarray(at, at + 2048), typeof kind === 'string' ? kind : kind(time));
    (isSound ? sounds : pauses).push(time);
    for (const finding of conditioner.findings) everFound.add(finding);
  }
  return { input, pcm, sounds, pauses, findings: conditioner.findings, everFound: [...everFound] };
}

/** An organ's note: a fundamental at this level, and three overtones. */
export function note(hertz, level) {
  const partials = [1, 2, 3, 4].map((order) => sine(order * hertz, level - 6 * (order - 1)));
  return (time) => partials.reduce((sum, partial) => sum + partial(time), 0);
}

/** What a phone with one speaker plays. */
export const onOneSpeaker = (pcm) => pcm.map((_, i) => (pcm[i & ~1] + pcm[i | 1]) / 2);
