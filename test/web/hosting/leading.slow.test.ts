import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, pitch, press, sees } from '../../support/pages.ts';
import { publish, serve } from '../../support/server.ts';
import { addTone, song } from '../../support/services.ts';

const [OPENING, UNDER_PSALM, VOICE, CLOSING] = [300, 500, 700, 900];
const launch = await useBrowser('--use-fake-device-for-media-stream');
const open = (url) => launch(url, { permissions: ['microphone'], before: failOnErrors });

async function listenTo(base) {
  const page = await open(`${base}/r/main`);
  await press(page, 'Listen');
  const hears = (hertz) => expect.poll(() => pitch(page), { timeout: 40_000 }).toBe(hertz);
  const isAt = (title) => page.getByRole('heading', { name: title, exact: true }).waitFor({ timeout: 40_000 });
  return { page, hears, isAt };
}

test('a listener hears and sees a song, a psalm, a live prayer and a song, in order', async () => {
  const server = await serve();
  const { api, base, studioUrl, room } = server;
  await api('PATCH', '/rooms/main', { background: null, recording: false });
  const { body: service } = await api('POST', '/services', {
    title: 'Evening prayer',
    background: await addTone(server, 'Organ', UNDER_PSALM, 4),
    secondsBefore: 0,
    secondsBetween: 0.5,
    items: [
      song(await addTone(server, 'Opening hymn', OPENING, 6)),
      { kind: 'scripture', reference: 'Psalm 23:1' },
      {
        kind: 'prayer',
        title: 'Intercessions',
        text: 'For all who travel tonight.\nAll: Hear our prayer.',
        live: true,
      },
      song(await addTone(server, 'Closing hymn', CLOSING, 20)),
    ],
  });
  const [host, listener] = await Promise.all([open(studioUrl), listenTo(base)]);
  await api('PUT', '/rooms/main/cue', { service: service.id });

  await Promise.all([listener.isAt('Opening hymn'), listener.hears(OPENING)]);
  await Promise.all([sees(listener.page, /is my shepherd/), listener.hears(UNDER_PSALM)]);
  await sees(host, 'Your turn');
  const leader = publish((await room()).rtmpUrl, `sine=${VOICE}`);
  await Promise.all([listener.isAt('Intercessions'), listener.hears(VOICE)]);
  await Promise.all([sees(listener.page, 'For all who travel'), sees(host, 'For all who travel')]);
  await checkPage(host, 'live-item');
  leader.kill();
  await press(host, 'Next');
  await Promise.all([listener.isAt('Closing hymn'), listener.hears(CLOSING)]);
});

test('a host pauses a session to speak and carries on, with no tap or ending for a listener', async () => {
  const server = await serve();
  const { api, base, studioUrl } = server;
  await api('PATCH', '/rooms/main', { background: await addTone(server, 'Organ', UNDER_PSALM, 4), recording: false });
  await api('PUT', '/rooms/main/session', { track: await addTone(server, 'Hymn', OPENING, 90) });
  const [host, listener] = await Promise.all([open(studioUrl), listenTo(base)]);
  await listener.hears(OPENING);
  await listener.page.evaluate(() => {
    window.notices = new Set();
    const observer = new MutationObserver(() => window.notices.add(document.querySelector('.state').textContent));
    observer.observe(document.body, { subtree: true, characterData: true, childList: true });
  });

  await press(host, 'Pause and speak');
  await sees(host, /^On air$/);
  await listener.hears(UNDER_PSALM);
  await press(host, 'Carry on');
  await sees(host, 'Your microphone is off');
  await Promise.all([listener.isAt('Hymn'), listener.hears(OPENING)]);
  const notices = await listener.page.evaluate(() => [...window.notices].join());
  expect(notices).toMatch(/The host is on/);
  expect(notices).not.toMatch(/ended|not on yet/);
});
