import { onTestFinished } from 'vitest';
import { FRAME_SECONDS } from '../../src/audio/aac.ts';
import { Mixer } from '../../src/mixer/mixer.ts';
import { manualClock } from '../support/clock.ts';
import { decode, ffmpeg, quietLog } from '../support/media.ts';
import { synthesise } from '../support/sound.ts';

const STEP = FRAME_SECONDS;

/** Endless music from a function of time. */
export const musicOf = (valueAt) =>
  async function* () {
    for (let second = 0; ; second++) yield synthesise(1, (time, channel) => valueAt(second + time, channel));
  };

/** A mixer with a real ffmpeg, on a clock that runs as fast as that ffmpeg can. */
export function unpacedMixer(music, binary = ffmpeg, monitors = undefined) {
  const clock = manualClock(0);
  const frames = [];
  let wake = () => {};
  const onFrame = (frame) => {
    frames.push(frame);
    wake();
  };
  const mixer = new Mixer({
    ffmpeg: binary,
    clock,
    log: quietLog,
    startsAt: 0,
    music,
    outputs: [{ bitrate: 128_000, onFrame }],
    monitors,
  });
  onTestFinished(() => mixer.close());
  return {
    mixer,
    clock,
    /** Runs to `seconds`, with a publisher if there is a `voice`. */
    async runTo(seconds, voice?, guest?) {
      while (clock.now() < seconds) {
        await new Promise(setImmediate);
        while (frames.length * FRAME_SECONDS < clock.now() - 0.22) {
          await new Promise((resolve) => {
            wake = resolve;
          });
        }
        if (voice)
          mixer.desk.voiceOf('voice').push(synthesise(STEP, (time, channel) => voice(clock.now() + time, channel)));
        if (guest) mixer.desk.voiceOf('guest').push(synthesise(STEP, (time) => guest(clock.now() + time)));
        clock.advance(STEP);
      }
    },
    heard: () => decode(Buffer.concat(frames)),
  };
}
