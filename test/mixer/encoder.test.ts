import { createRequire } from 'node:module';
import { expect, onTestFinished, test } from 'vitest';
import { FRAME_SECONDS } from '../../src/audio/aac.ts';
import { silentPcm } from '../../src/audio/pcm.ts';
import { BLOCK_SAMPLES, Encoder } from '../../src/mixer/encoder.ts';
import { manualClock } from '../support/clock.ts';
import { ffmpeg, quietLog } from '../support/media.ts';

test.each([
  ['the usual', ffmpeg],
  ['the last-resort', createRequire(import.meta.url)('@ffmpeg-installer/ffmpeg')],
])('%s ffmpeg answers every block, and holds back only two frames', async (_, binary) => {
  const encoder = new Encoder({ ffmpeg: binary, clock: manualClock(), log: quietLog, bitrate: 128_000, onFrame() {} });
  onTestFinished(() => encoder.close());
  // A new ffmpeg reads a little further before it begins.
  encoder.write(silentPcm(BLOCK_SAMPLES));
  for (let block = 0; block < 5; block++) {
    encoder.write(silentPcm(BLOCK_SAMPLES));
    await expect.poll(() => Math.round(encoder.backlog / FRAME_SECONDS)).toBe(2);
  }
});
