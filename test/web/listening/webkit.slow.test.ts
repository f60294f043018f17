import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { silences } from '../../../bench/ear/analysis.ts';
import { openHall } from '../../../bench/ear/hall.ts';
import { hasWebKit, openWebKit } from '../../../bench/ear/webkit.ts';
import { ffmpeg } from '../../support/media.ts';
import { testScope } from '../../support/scope.ts';
import { publish, serve } from '../../support/server.ts';

const NOISE = 'anoisesrc=c=pink:seed=1';

/**
 * Whether WebKit hangs on an early seek is a matter of chance. So this counts the seeks that are made with nothing
 * buffered, and makes the session's first seek seem to hang until the element is loaded afresh.
 */
const WATCH_SEEKS = `
  window.earlySeeks = 0;
  const audio = document.querySelector('audio');
  const { get, set } = Object.getOwnPropertyDescriptor(HTMLMediaElement.prototype, 'currentTime');
  let hungAt;
  function hang() {
    hungAt = performance.now();
    Object.defineProperty(audio, 'seeking', { value: true, configurable: true });
    audio.play = async () => {};
    audio.addEventListener('emptied', () => {
      window.hungSeconds = (performance.now() - hungAt) / 1000;
      delete audio.seeking;
      delete audio.play;
    }, { once: true });
  }
  Object.defineProperty(audio, 'currentTime', {
    get,
    set(time) {
      if (audio.buffered.length === 0) earlySeeks++;
      if (!hungAt && audio.duration > 90 && audio.duration < 100) hang();
      set.call(audio, time);
    },
  });`;

test.skipIf(!hasWebKit)('WebKit with only ManagedMediaSource goes from a broadcast to a session', async () => {
  const scope = testScope();
  const server = await serve();
  const path = join(scope.folder(), 'noise.wav');
  await execa(ffmpeg.path, ['-f', 'lavfi', '-t', '90', '-i', NOISE, path]);
  const items = [{ kind: 'song', track: (await server.upload(path)).id }];
  const { id } = (await server.api('POST', '/services', { title: 'Noise', items })).body;
  const { rtmpUrl, listenUrl } = await server.room();
  publish(rtmpUrl, NOISE);
  const hall = await openHall(scope, 1);
  const page = await openWebKit(scope, new URL(listenUrl), hall.environment(0));
  await page.run(WATCH_SEEKS);
  const isHeard = () => {
    const [seat] = hall.recordings();
    const to = hall.timeOf() - 0.3;
    return silences(seat, to - 0.5, to).every((gap) => gap.to - gap.from < 0.2);
  };

  await page.tap('Listen');
  await expect.poll(isHeard, { interval: 300, timeout: 60_000 }).toBe(true);

  await expect.poll(async () => (await server.api('GET', `/services/${id}`)).body.state).not.toBe('compiling');
  await server.api('PUT', '/rooms/main/session', { service: id, position: 20 });
  const isInSession = `const audio = document.querySelector('audio');
    return audio.duration > 90 && audio.duration < 100 && !audio.seeking && audio.currentTime > 20;`;
  await expect.poll(() => page.run(isInSession), { interval: 300 }).toBe(true);
  await expect.poll(isHeard, { interval: 300 }).toBe(true);
  expect(await page.run('return earlySeeks')).toBe(0);
  // The player's last resort takes 12 s.
  expect(await page.run('return hungSeconds')).toBeLessThan(10);
});
