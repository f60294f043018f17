import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { publish, serve } from '../../support/server.ts';

const launch = await useBrowser();
const QUESTION = 'What is it sending?';
const [SPEECH, MUSIC] = ['One person speaking', 'A whole service from a sound desk'];

/** A way to `rtmpUrl` on which what is sent can be held back. */
async function stallingLink(rtmpUrl) {
  const url = new URL(rtmpUrl);
  const port = Number(url.port);
  const sockets = [];
  const relay = createServer((sender) => {
    const server = connect(port, '127.0.0.1');
    sockets.push(server, sender);
    for (const socket of [sender, server]) socket.on('error', () => {});
    sender.on('data', (bytes) => server.write(bytes));
    server.pipe(sender);
  });
  await new Promise((resolve) => relay.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    relay.close();
  });
  url.port = String(relay.address().port);
  async function stall(seconds) {
    sockets[0].cork();
    await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
    sockets[0].uncork();
  }
  return { url: url.href, stall };
}

test('a host by link says what an encoder sends, sees its backlog, and sees it played out after the end', async () => {
  const { api, room } = await serve();
  const host = await launch((await api('POST', '/rooms/main/host-link')).body.url, { before: failOnErrors });
  await host.getByRole('link', { name: 'Library' }).focus();
  const link = await stallingLink((await room()).rtmpUrl);
  // Music with no silences is never caught up on, so the backlog stays however slowly the test runs.
  publish(link.url, 'anoisesrc=c=pink:a=0.3');
  await sees(host, QUESTION);
  const focused = () => host.evaluate(() => document.activeElement.textContent);
  expect(await focused()).toBe('Library');
  await press(host, 'Mute Song');
  await expect.poll(async () => (await api('GET', '/rooms/main/desk')).body.channels.programme.muted).toBe(true);
  await checkPage(host, 'sound-question');

  await press(host, MUSIC);
  await host.getByRole('button', { name: MUSIC, pressed: true }).waitFor();
  expect(await room()).toMatchObject({ sound: 'music', soundChosen: true });
  expect([await host.getByText(QUESTION).count(), await focused()]).toEqual([0, MUSIC]);

  await link.stall(5);
  await sees(host, /Listeners hear the sound \d+ seconds later than usual/);
  expect(await host.getByText('Connection good').count()).toBe(0);
  await checkPage(host, 'backlog');

  await press(host, 'End the broadcast');
  await press(host, 'Yes, end the broadcast');
  await sees(host, 'listeners are still hearing');
  await sees(host, 'Finishing');
  if (process.env.SCREENSHOTS) await checkPage(host, 'playing-out');
  await sees(host, 'Off air');
  expect(await room()).toMatchObject({ playOutSeconds: 0 });
});

test('a warning can be put away, and a choice that is refused leaves the question open', async () => {
  const { studioUrl, room } = await serve();
  let warnings = ['There is a mains hum in the sound, which is being filtered out. Check the cables.'];
  const addWarnings = (page) =>
    page.routeWebSocket(/meters/, (socket) =>
      socket.connectToServer().onMessage((json) => {
        const desk = JSON.parse(json);
        socket.send(JSON.stringify(desk && { ...desk, warnings }));
      }),
    );
  const host = await launch(studioUrl, { before: (page) => Promise.all([failOnErrors(page), addWarnings(page)]) });
  publish((await room()).rtmpUrl, 'anoisesrc=c=pink:a=0.3');
  const alarm = host.locator('.alarms').getByText('mains hum');
  await alarm.waitFor();
  await sees(host, QUESTION);
  expect(await host.getByText('Connection good').count()).toBe(0);
  await checkPage(host, 'finding');
  await press(host, 'Got it');
  await alarm.waitFor({ state: 'detached' });
  await sees(host, 'mains hum');
  const [hum] = warnings;
  warnings = [];
  await host.getByText('mains hum').waitFor({ state: 'detached' });
  warnings = [hum];
  await alarm.waitFor();

  const refuse = (route) =>
    route.request().method() === 'PATCH'
      ? route.fulfill({ status: 403, json: { detail: 'Not yours to change.' } })
      : route.fallback();
  await host.route('**/api/rooms/main', refuse);
  await press(host, SPEECH);
  await sees(host, 'Not yours to change.');
  await sees(host, QUESTION);
  await follow(host, 'Room');
  await host.getByText('Not yours to change.').waitFor({ state: 'detached' });
  await host.unroute('**/api/rooms/main');
  await press(host, SPEECH);
  await expect.poll(room).toMatchObject({ sound: 'speech', soundChosen: true });
});
