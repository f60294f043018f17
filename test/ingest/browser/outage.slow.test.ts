import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { recordingOf } from '../../rooms/recording/recording-of.ts';
import { useBrowser } from '../../support/browser.ts';
import { failOnErrors, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';
import { firstWords, WORD, wordsIn } from './counted-words.ts';

const WORDS = 20;
const launch = await useBrowser('--use-fake-device-for-media-stream', '--autoplay-policy=no-user-gesture-required');

/** A relay whose connections can go dead without either end being told. */
async function relayTo(port) {
  const sockets = [];
  const link = { isUp: true };
  const relay = createServer((near) => {
    sockets.push(near.on('error', () => {}));
    if (!link.isUp) return void near.destroy();
    const far = connect(port, '127.0.0.1').on('error', () => {});
    sockets.push(far);
    near.pipe(far).pipe(near);
  });
  await new Promise((resolve) => relay.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    relay.close();
    for (const socket of sockets) socket.destroy();
  });
  async function cutFor(seconds) {
    link.isUp = false;
    for (const socket of sockets) socket.unpipe().pause();
    await sleep(seconds * 1000);
    // As after a change of address: the browser's old connections are reset, and the server's still seem open.
    for (const socket of sockets) if (socket.localPort === relay.address().port) socket.destroy();
    link.isUp = true;
  }
  return { port: relay.address().port, cutFor };
}

/** Runs in the page: a microphone that speaks when it is told to. */
function installSpeaker({ seconds, every, firstHertz, stepHertz }) {
  const context = new AudioContext();
  const words = new GainNode(context, { gain: 0.2 });
  // Keeps the stream going while no word sounds.
  const silence = new ConstantSourceNode(context, { offset: 0 });
  silence.connect(words);
  silence.start();
  navigator.mediaDevices.getUserMedia = async () => words.connect(context.createMediaStreamDestination()).stream;
  window.say = (count) =>
    new Promise((resolve) => {
      const from = context.currentTime + 0.2;
      for (let word = 0; word < count; word++) {
        const tone = new OscillatorNode(context, { frequency: firstHertz + stepHertz * word });
        tone.connect(words);
        tone.start(from + word * every);
        tone.stop(from + word * every + seconds);
        if (word === count - 1) tone.onended = resolve;
      }
    });
}

test('a host whose link is dead for 6 s, and who then ends the broadcast, loses no word and repeats none', async () => {
  const { base, port, studioUrl, api } = await serve();
  await api('PATCH', '/rooms/main', { background: null });
  const relay = await relayTo(port);
  const host = await launch(studioUrl.replace(`:${port}`, `:${relay.port}`), {
    before: (page) => Promise.all([failOnErrors(page), page.addInitScript(installSpeaker, WORD)]),
  });
  await press(host, 'Go live');
  await sees(host, /^On air$/);
  const said = host.evaluate((count) => window.say(count), WORDS);
  await sleep(1000);
  await Promise.all([relay.cutFor(6), sees(host, 'Your voice is not getting through'), said]);
  await press(host, 'End the broadcast');
  await press(host, 'Yes, end the broadcast');
  const { sound } = await recordingOf({ api, base });
  expect(wordsIn(sound)).toEqual(firstWords(WORDS));
});
