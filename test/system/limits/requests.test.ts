import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { GuessLimiter } from '../../../src/access/guess-limiter.ts';
import { Keyring } from '../../../src/access/keyring.ts';
import { createWebServer } from '../../../src/server/web-server.ts';
import { openDataFolder } from '../../../src/store/folder.ts';
import { enter, signIn } from '../../support/access.ts';
import { manualClock } from '../../support/clock.ts';
import { scratch } from '../../support/media.ts';
import { TOKEN } from '../../support/server.ts';
import { serverInTest } from '../../support/services.ts';
import { stillServer, text, times } from './rig.ts';

test('each field is taken at its limit, and refused past it', async () => {
  const { api, base, hymn } = await stillServer();
  const track = await hymn();
  const room = (body) => api('PATCH', '/rooms/main', body);
  const service = (fields, item = {}) =>
    api('POST', '/services', { title: 'A', items: [{ kind: 'song', track, ...item }], ...fields });
  const padded = (bytes) => Buffer.from('{}'.padEnd(bytes));
  const fields = {
    'a JSON body': [256 * 1024, (n) => room(padded(n)), 200, 413],
    'a form': [256 * 1024, (n) => enter(`${base}/r/main`, text(n - 'passphrase='.length)), 400, 413],
    'a room’s name': [100, (n) => room({ name: text(n) })],
    'a passphrase': [200, (n) => room({ passphrase: text(n) })],
    'a guess at it': [200, (n) => enter(`${base}/r/main`, text(n)), 303],
    graceSeconds: [3600, (n) => room({ graceSeconds: n })],
    videoHeights: [3, (n) => room({ videoHeights: [240, 360, 480, 720].slice(0, n) })],
    'a key to sign in with': [1000, (n) => signIn(base, text(n)), 401],
    'a title': [200, (n) => api('PATCH', `/tracks/${track}`, { title: text(n) })],
    'a search': [200, (n) => api('GET', `/tracks?q=${text(n)}`)],
    'an encoding’s name': [
      40,
      (n) => api('PUT', `/tracks/${track}/words?encoding=${'utf8'.padEnd(n, '-')}`, Buffer.from('Amen')),
    ],
    'a track in a service': [4096, (n) => service({}, { track: text(n) }), 422],
    'an item’s gain': [20, (n) => service({}, { gain: n }), 201],
    'the music before a block': [60, (n) => service({ secondsBefore: n }), 201],
    'a silence': [3600, (n) => service({ items: [{ kind: 'silence', seconds: n }], background: 'lost' }), 422],
  };
  for (const [name, [most, send, within = 200, past = 400]] of Object.entries(fields)) {
    expect([(await send(most)).status, (await send(most + 1)).status], name).toEqual([within, past]);
  }
});

test('the address of an import has 4,096 characters', async () => {
  const { call } = await serverInTest();
  const detail = async (length) => (await call('POST', '/api/tracks', { url: text(length) })).body.detail;
  expect([await detail(4096), await detail(4097)]).toEqual([
    expect.stringMatching(/http:/),
    expect.stringMatching(/4096/),
  ]);
});

test('headers have 16 KB and a minute, a request six hours, and an idle connection 30 s', async () => {
  const { base } = await stillServer();
  const status = async (length) => (await fetch(`${base}/healthz`, { headers: { Padding: text(length) } })).status;
  expect([await status(16_000), await status(16_400)]).toEqual([200, 431]);
  expect(createWebServer({})).toMatchObject({
    headersTimeout: 60e3,
    requestTimeout: 6 * 3600e3,
    keepAliveTimeout: 30e3,
  });
});

test('16 files wait behind another on one connection, and each is sent in its turn', async () => {
  const { port, hymn } = await stillServer();
  const request = `GET /api/tracks/${await hymn()}/file HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${TOKEN}\r\n`;
  const socket = connect(port, '127.0.0.1');
  socket.write(`${`${request}\r\n`.repeat(17)}${request}Connection: close\r\n\r\n`);
  const answers = (await buffer(socket)).toString('latin1').match(/HTTP\/1.1 \d+/g);
  expect(answers).toEqual([...times(17, () => 'HTTP/1.1 200'), 'HTTP/1.1 429']);
});

test('20,000 requests are held for one rendition', async () => {
  const { base, rooms } = await stillServer();
  const stream = rooms.main.goLive().stream;
  const track = stream.track('audio');
  times(19_999, () => track.whenReached(1, 0, () => {}));
  const ask = () => fetch(`${base}/r/main/live/audio-${stream.id}.m3u8?_HLS_msn=1`);
  ask().catch(() => {});
  await expect.poll(() => track.waiting).toBe(20_000);
  expect((await ask()).status).toBe(503);
});

test('2,000 passphrases wait to be checked, and 5,000 guessers are remembered', async () => {
  const { database } = openDataFolder(scratch());
  onTestFinished(() => database.close());
  const keyring = new Keyring(database, TOKEN, manualClock());
  const answers = await Promise.allSettled(times(2001, () => keyring.unlock('main', 'guess', 'here')));
  expect(answers.flatMap(({ reason }, index) => (reason ? [[index, reason.kind]] : []))).toEqual([[2000, 'too-many']]);

  const guesses = new GuessLimiter(manualClock());
  times(20, (n) => guesses.noteWrong('first', `guess ${n}`));
  times(4999, (n) => guesses.noteWrong(`other ${n}`, 'guess'));
  expect(() => guesses.check('first')).toThrow('too many wrong tries');
  guesses.noteWrong('one more', 'guess');
  expect(() => guesses.check('first')).not.toThrow();
});
