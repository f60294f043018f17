import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { manualClock } from '../../support/clock.ts';
import { addService, twoHosts } from '../../support/hosts.ts';
import { generate, scratch } from '../../support/media.ts';
import { serve } from '../../support/server.ts';
import { addTone } from '../../support/services.ts';

const DAY = 86_400;

test('old recordings are deleted, but none that is published, shared, in use, young or another room’s', async () => {
  const first = await twoHosts();
  const upload = await addTone(first.main, 'Uploaded', 300);
  await first.close();
  const { data } = first.again;
  const recordings = [...[50, 49, 48, 47, 46, 45, 29].map((days) => [days, 'main']), [44, 'youth']];
  const sound = readFileSync(await generate(join(scratch(), 'a.aac'), 'sine=d=0.5'));
  for (const [days, room] of recordings) {
    writeFileSync(join(data, 'recordings', `${(first.clock.now() - days * DAY) * 1000}.${room}.aac`), sound);
  }
  const clock = manualClock();
  const server = await serve({ data, clock });
  const host = server.as(first.main.key);
  const ids = async () => (await server.api('GET', '/tracks')).body.map(({ id }) => id);
  await expect.poll(ids).toHaveLength(9);
  const all = await ids();
  const [plain, published, shared, inService, scheduled, background] = all;
  await host.api('POST', '/rooms/main/podcast/episodes', { track: published });
  await host.api('PATCH', `/tracks/${shared}`, { shared: true });
  await addService(host, 'Replay', inService);
  await host.api('POST', '/rooms/main/schedule', { track: scheduled, at: '2099-01-01T00:00:00Z' });
  await host.api('PATCH', '/rooms/main', { background });

  expect((await host.api('GET', '/rooms/main/disk?keepRecordingsDays=30')).body).toMatchObject({
    recordings: { count: 7, bytes: sound.length },
    tracks: { count: 1 },
    expiring: { count: 1, bytes: sound.length },
    server: null,
  });
  expect((await server.api('GET', '/rooms/main/disk')).body).toMatchObject({
    expiring: { count: 0 },
    server: { recordings: sound.length },
  });
  expect(all).toContain(upload);

  await host.api('PATCH', '/rooms/main', { keepRecordingsDays: 30 });
  clock.advance(60);
  await expect.poll(ids).not.toContain(plain);
  // This takes as many turns as the sweep, and began after it.
  expect((await host.api('GET', '/rooms/main/disk')).body.expiring.count).toBe(0);
  expect(await ids()).toEqual(all.slice(1));
});
