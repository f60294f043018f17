import { join } from 'node:path';
import { expect } from 'vitest';
import { monotonicClock } from '../../src/base/clock.ts';
import { generate, scratch } from './media.ts';
import { publish, serve } from './server.ts';

export const VOICE = 1000;

/** A server whose main room has no music and is not recorded. `speak` puts a host on, with one steady tone. */
export async function quietRoom({ room = {}, ...settings } = {}) {
  const server = await serve(settings);
  const { rtmpUrl } = (await server.api('PATCH', '/rooms/main', { background: null, recording: false, ...room })).body;
  return {
    ...server,
    outputs: async () => (await server.api('GET', '/rooms/main/outputs')).body,
    async speak(source = `sine=${VOICE}:r=48000`, ...encoding) {
      publish(rtmpUrl, source, ...encoding);
      await expect.poll(server.room).toMatchObject({ hostOn: true });
    },
    addSong: async (hertz, seconds) =>
      (await server.upload(await generate(join(scratch(), 'Hymn.flac'), `sine=${hertz}:d=${seconds}`))).id,
  };
}

/** A running clock that can also leap, so that no test sits out a long wait. */
export function leapingClock() {
  const clock = monotonicClock();
  let lead = 0;
  const leap = (seconds) => {
    lead += seconds;
  };
  return { ...clock, now: () => clock.now() + lead, leap };
}
