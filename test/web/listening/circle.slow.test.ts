import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { speak } from '../../support/microphone.ts';
import { checkPage, failOnErrors, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';

const TONES = { host: 400, reader: 700, cantor: 1100, listener: 1700 };
const launch = await useBrowser();

/**
 * Runs in a page before its own script. It gives the page a microphone that sounds one tone, counts how many are open,
 * and notes which tones come out of the player and of the monitor.
 */
function equip({ hertz, tones }) {
  if (!isSecureContext) return;
  const tracks = [];
  window.openMicrophones = () => tracks.filter(({ readyState }) => readyState === 'live').length;
  // As in Safari, a page that has declared its sound to be playback is refused a microphone.
  navigator.audioSession = { type: 'auto' };
  navigator.mediaDevices.getUserMedia = async () => {
    if (navigator.audioSession.type === 'playback') throw new DOMException('Playback only', 'InvalidStateError');
    if (window.isForbidden) throw new DOMException('Denied', 'NotAllowedError');
    const context = new AudioContext();
    const [oscillator, output] = [
      new OscillatorNode(context, { frequency: hertz }),
      context.createMediaStreamDestination(),
    ];
    oscillator.connect(new GainNode(context, { gain: 0.1 })).connect(output);
    oscillator.start();
    tracks.push(...output.stream.getTracks());
    return output.stream;
  };

  const analysers = {};
  const newAnalyser = (context) => new AnalyserNode(context, { fftSize: 4096, smoothingTimeConstant: 0 });
  const { start } = AudioBufferSourceNode.prototype;
  AudioBufferSourceNode.prototype.start = function (when) {
    if (analysers.monitor?.context !== this.context) analysers.monitor = newAnalyser(this.context);
    this.connect(analysers.monitor);
    start.call(this, when);
  };
  const listenToPlayer = ({ target }) => {
    const context = analysers.player?.context ?? new AudioContext();
    analysers.player = newAnalyser(context);
    context.createMediaStreamSource(target.captureStream()).connect(analysers.player);
  };
  document.addEventListener('playing', listenToPlayer, true);
  window.hearing = (output) => {
    const analyser = analysers[output];
    const player = document.querySelector('audio');
    const isSilent = output === 'player' && (player.paused || player.volume < 0.01);
    if (analyser?.context.state !== 'running' || isSilent) return [];
    const levels = new Float32Array(analyser.frequencyBinCount);
    analyser.getFloatFrequencyData(levels);
    const levelAt = (tone) => levels[Math.round((tone * analyser.fftSize) / analyser.context.sampleRate)];
    const floor = Math.max(-70, Math.max(...levels) - 20);
    return Object.keys(tones).filter((who) => levelAt(tones[who]) > floor);
  };
}

/** tsx wraps each named function in a call to `__name`, which a page lacks. */
const equipping = (hertz) => `{ const __name = (f) => f; (${equip})(${JSON.stringify({ hertz, tones: TONES })}); }`;
const open = (url, hertz?) =>
  launch(url, {
    before: (page) => Promise.all([failOnErrors(page), page.addInitScript(equipping(hertz))]),
  });
const hears = (page, output, ...voices) =>
  expect.poll(() => page.evaluate((output) => window.hearing(output), output)).toEqual(voices);
const microphones = (page) => page.evaluate(() => window.openMicrophones());
const unfold = (page, name) => page.locator('summary', { hasText: name }).press('Enter');

test('with a host and two guests on air, a listener asks for prayer, raises a hand, and is heard by another', async () => {
  const { base, studioUrl, api } = await serve();
  await api('PATCH', '/rooms/main', { background: null, recording: false, delaySeconds: 4, prayers: 'on' });
  const host = await open(studioUrl, TONES.host);
  await press(host, 'Make a guest link');
  const guestLink = await host.getByRole('textbox', { name: 'The guest link' }).inputValue();
  await press(host, 'Go live');
  const guests = await Promise.all(
    ['reader', 'cantor'].map(async (name) => {
      const guest = await open(guestLink, TONES[name]);
      await guest.getByLabel('Name for the host to see').fill(`The ${name}`);
      await press(guest, 'Join and speak');
      await sees(guest, 'You are on air');
      await sees(host, `The ${name}`);
      return guest;
    }),
  );
  await sees(guests[1], 'You cannot hear the host');
  await hears(guests[1], 'monitor');
  await press(guests[1], 'Hear the host and the music');
  await hears(guests[1], 'monitor', 'host', 'reader');
  await guests[1].getByLabel('Hear the host and the music').press('Space');
  await sees(host, 'You cannot hear your guests');
  await hears(host, 'monitor');
  await press(host, 'Hear your guests');
  await hears(host, 'monitor', 'reader', 'cantor');
  expect(await host.getByText('You cannot hear your guests').count()).toBe(0);
  await host.getByLabel('Hear the music and your guests').press('Space');

  const [speaker, other] = await Promise.all([open(`${base}/r/main`, TONES.listener), open(`${base}/r/main`)]);
  for (const page of [speaker, other]) await press(page, 'Listen');
  await hears(other, 'player', 'host', 'reader', 'cantor');

  await unfold(speaker, 'Ask for prayer');
  await speaker.getByLabel('Your request').fill('For a safe journey');
  await press(speaker, 'Send');
  await sees(host, 'For a safe journey');

  expect(await speaker.getByText('Ask to speak').count()).toBe(0);
  await press(host, 'Let listeners raise a hand');
  await unfold(speaker, 'Ask to speak');
  await speaker.getByLabel('Name for the host to see').fill('A traveller');
  await press(speaker, 'Raise my hand');
  await press(host, 'Invite A traveller');
  await sees(speaker, 'The host invites you to speak');
  expect(await microphones(speaker)).toBe(0);
  // Once by the faders, and once by the hands.
  await expect.poll(() => host.getByText('You cannot hear your guests').count()).toBe(2);

  // Refusing the microphone must not cost them the service.
  await speaker.evaluate('window.isForbidden = true');
  await press(speaker, 'Check my microphone');
  await sees(speaker, 'not allowed to use the microphone');
  await hears(speaker, 'player', 'host', 'reader', 'cantor');
  await speaker.evaluate('window.isForbidden = false');

  await press(speaker, 'Check my microphone');
  await sees(speaker, 'That is a good level');
  await speaker.evaluate(() => {
    // A click has every frequency in it, so only a tone that lasts counts.
    let run = 0;
    setInterval(() => {
      run = ['player', 'monitor'].some((output) => window.hearing(output).includes('listener')) ? run + 1 : 0;
      if (window.openMicrophones() > 0) {
        window.heardSelf ||= run > 6;
        window.spokeAt = performance.now();
      } else if (window.hearing('player').length > 0) window.listenedAt ??= performance.now();
    }, 50);
  });
  await press(speaker, 'Speak now');
  await hears(other, 'player', 'host', 'reader', 'cantor', 'listener');
  await hears(speaker, 'monitor', 'host', 'reader', 'cantor');
  await hears(speaker, 'player');
  await checkPage(speaker, 'speaking');
  await checkPage(host, 'circle');
  expect(await speaker.getByText('The host invites you').count()).toBe(0);

  await api('PATCH', '/rooms/main/desk', { guest: { level: 0 } });
  for (const page of [speaker, ...guests]) await sees(page, 'The host has muted you');
  await api('PATCH', '/rooms/main/desk', { guest: { level: 1 } });
  for (const page of [speaker, ...guests]) await sees(page, 'You are on air');

  await press(speaker, 'I have finished');
  await sees(speaker, 'Your microphone is off');
  await hears(speaker, 'player', 'host', 'reader', 'cantor');
  await hears(speaker, 'monitor');
  await hears(other, 'player', 'host', 'reader', 'cantor');
  expect(await speaker.evaluate('[heardSelf, openMicrophones(), navigator.audioSession.type]')).toEqual([
    false,
    0,
    'playback',
  ]);

  // The player waits out the room's delay, in which their own words go by. A slow machine can only lengthen the wait.
  await expect.poll(() => speaker.evaluate('window.listenedAt - spokeAt')).toBeGreaterThan(4000);

  // A reload is no way round the host's mute.
  const strips = async () =>
    (await api('GET', '/rooms/main/desk')).body.guests.filter(({ name }) => name === 'The reader');
  const [{ id }] = await strips();
  await api('PATCH', `/rooms/main/desk/guests/${id}`, { muted: true });
  await guests[0].on('dialog', (dialog) => dialog.accept()).reload();
  await press(guests[0], 'Join and speak');
  await sees(guests[0], 'The host has muted you');
  await sees(guests[1], 'You are on air');
  await checkPage(guests[0], 'muted');
  expect(await strips()).toMatchObject([{ id, muted: true }]);

  // The end finds this listener in the middle of a second turn.
  await press(speaker, 'Raise my hand');
  await press(host, 'Invite A traveller');
  expect(await speaker.evaluate('JSON.stringify(localStorage)')).not.toContain('A traveller');
  await press(speaker, 'Check my microphone');
  await press(speaker, 'Speak now');
  await sees(speaker, 'You are on air');
  await api('POST', '/rooms/main/end');
  for (const page of [speaker, ...guests]) {
    await sees(page, 'The service has ended. Go in peace.');
    await expect.poll(() => microphones(page)).toBe(0);
  }
  expect(await speaker.getByText('Ask to speak').count()).toBe(0);
}, 240_000);

test('a host can end a turn or decline a hand, which outlasts a reload; a page that cannot speak says why', async () => {
  const { base, api } = await serve();
  await speak(`${base}/api/rooms/main/microphone`, 'sine');
  await api('PUT', '/rooms/main/circle');
  const page = await open(`${base}/r/main`, TONES.listener);
  await press(page, 'Listen');
  await unfold(page, 'Ask to speak');
  const answer = async (method) => {
    const { hands } = (await api('GET', '/rooms/main/circle')).body;
    await api(method, `/rooms/main/circle/hands/${hands[0].id}`);
  };
  await press(page, 'Raise my hand');
  await sees(page, 'Your hand is up');
  await answer('PUT');
  await press(page, 'Check my microphone');
  await sees(page, 'That is a good level');
  await answer('DELETE');
  await sees(page, 'Your microphone is off');
  expect(await microphones(page)).toBe(0);

  await press(page, 'Raise my hand');
  await sees(page, 'Your hand is up');
  await page.reload();
  await press(page, 'Listen');
  await sees(page, 'Your hand is up');
  await answer('DELETE');
  await sees(page, 'The host cannot call on you');
  await checkPage(page, 'declined');

  await page.addInitScript('delete window.MediaRecorder');
  await page.reload();
  await press(page, 'Listen');
  await sees(page, 'This browser is too old to send sound');

  await page.goto(`${base.replace('127.0.0.1', 'church.test')}/r/main`);
  await press(page, 'Listen');
  await unfold(page, 'Ask to speak');
  await sees(page, 'needs a secure (HTTPS) address');
});
