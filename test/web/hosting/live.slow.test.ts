import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { generate, scratch } from '../../support/media.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';

const launch = await useBrowser('--use-fake-device-for-media-stream');
const open = (url, before?) =>
  launch(url, { permissions: ['microphone'], before: (page) => Promise.all([failOnErrors(page), before?.(page)]) });
const hymn = () => generate(join(scratch(), 'Hymn.flac'), 'sine=440:d=120');
const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();

test('a broadcast lasts while the studio is open, and shows the time left while it is cut off', async () => {
  const { studioUrl, api, room } = await serve();
  await api('PATCH', '/rooms/main', { recording: false });
  const link = { isUp: true, sockets: [] };
  const host = await open(studioUrl, (page) =>
    page.routeWebSocket(/meters/, (socket) => {
      if (!link.isUp) return socket.close();
      link.sockets.push([socket, socket.connectToServer()]);
    }),
  );
  const cut = () => Promise.all(link.sockets.at(-1).map((end) => end.close()));
  await press(host, 'Go live');
  await sees(host, /^On air$/);
  await press(host, 'Turn my microphone off');
  await sees(host, 'On air, microphone off');
  await sees(host, 'If you close it, the broadcast ends 2 minutes later');
  await checkPage(host, 'microphone-off');
  await follow(host, 'Library');
  await sees(host, 'or drop them here');
  expect(await room()).toMatchObject({ state: 'broadcast', hostOn: false, endsAt: null });
  expect(link.sockets).toHaveLength(1);

  link.isUp = false;
  await cut();
  await sees(host, /The broadcast ends in 1:\d\d/);
  await checkPage(host, 'time-left');
  expect((await room()).endsAt).not.toBeNull();
  link.isUp = true;
  await sees(host, 'The broadcast goes on while this page is open');

  // The timers of a hidden tab may not fire for a minute. Here, new ones never do.
  await host.evaluate(() => {
    window.setTimeout = window.setInterval = () => 0;
  });
  const opened = link.sockets.length;
  await cut();
  await expect.poll(() => link.sockets.length).toBe(opened + 1);
  await expect.poll(room).toMatchObject({ state: 'broadcast', endsAt: null });

  await api('PATCH', '/rooms/main', { graceSeconds: 1 });
  await host.close();
  await expect.poll(room).toMatchObject({ state: 'idle' });
});

test('Live shows what is about to begin, and asks before it ends anything', async () => {
  const { studioUrl, api, room, upload } = await serve();
  const track = (await upload(await hymn())).id;
  const host = await open(studioUrl);
  await api('POST', '/rooms/main/schedule', { track, at: inSeconds(1800) });
  await sees(host, /Next: Hymn. Starts in (29|30):\d\d. It begins by itself/);
  await checkPage(host, 'upcoming');

  await api('POST', '/rooms/main/schedule', { track, at: inSeconds(25) });
  await sees(host, 'Starting soon');
  await sees(host, /Starts in 0:\d\d/);
  await checkPage(host, 'starting-soon');
  await press(host, 'End the session and go live');
  await sees(host, '“Hymn” stops for everyone');
  expect((await room()).state).toBe('session');
  await press(host, 'Yes, end the session and go live');
  await sees(host, /^On air$/);

  await api('POST', '/rooms/main/schedule', { track, at: inSeconds(2) });
  await press(host, 'Switch to it now');
  await sees(host, 'The broadcast ends for everyone');
  await checkPage(host, 'due');
  expect((await room()).state).toBe('broadcast');
  await press(host, 'Yes, switch to it now');
  await expect.poll(room).toMatchObject({ state: 'session', due: null });
});
