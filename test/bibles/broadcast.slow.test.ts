import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decode } from '../support/media.ts';
import { publish, serve } from '../support/server.ts';
import { toneLevel, windows } from '../support/sound.ts';
import { formOf, WRITERS } from './files.ts';

test('a whole Bible is imported during a broadcast, and the voice has no gap', async () => {
  const chapter = Array(24).fill('Some words that are about as long as a verse. '.repeat(3));
  const file = gzipSync(WRITERS['OSIS milestones'](Array(66).fill(Array(20).fill(chapter))));
  const { api, room } = await serve();
  const { rtmpUrl, hlsUrl } = await room();
  publish(rtmpUrl, 'sine=1000');
  await expect.poll(room, { timeout: 10_000 }).toMatchObject({ state: 'broadcast', hostOn: true });
  const listening = decode(hlsUrl);
  await sleep(2000);

  const startedAt = performance.now();
  const { body } = await api('POST', '/bibles', formOf(file, 'whole.xml.gz'));
  // A name that is not English is looked for in every language, which is the slowest lookup there is.
  const passage = await api('GET', `/bibles/${body.id}/passage?reference=Apocalipsis+20`);
  const busySeconds = (performance.now() - startedAt) / 1000;
  expect([body.verseCount, passage.body.verses.length]).toEqual([66 * 20 * 24, 24]);
  await sleep(1500);
  await api('POST', '/rooms/main/end');

  const levels = windows(await listening, 0.02, (pcm) => toneLevel(pcm, 1000));
  const isVoice = (level) => level > -25;
  const voice = levels.slice(levels.findIndex(isVoice), levels.findLastIndex(isVoice));
  expect(voice.length * 0.02).toBeGreaterThan(busySeconds + 2);
  expect(voice.filter((level) => !isVoice(level))).toEqual([]);
}, 90_000);
