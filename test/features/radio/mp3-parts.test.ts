import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { frameReader, withoutHeader } from '../../../src/audio/aac.ts';
import { ICY_INTERVAL, icyText, icyWriter } from '../../../src/features/radio/icy.ts';
import { Mp3Encoder } from '../../../src/features/radio/mp3-encoder.ts';
import { Mp3Listeners } from '../../../src/features/radio/mp3-listeners.ts';
import { radioTitleAt } from '../../../src/features/radio/titles.ts';
import { stoppedAt } from '../../../src/sync/protocol/timeline.ts';
import { decode, ffmpeg, generate, quietLog, scratch } from '../../support/media.ts';
import { childrenOf } from '../../support/processes.ts';
import { splitIcy } from '../../support/radio.ts';
import { toneLevel, windows } from '../../support/sound.ts';

test('however the sound is cut, and whatever the title, the blocks leave it whole and hold one field', () => {
  const unit = fc.oneof(
    fc.constantFrom("'", ';', '=', '\0', '\n', '𝄞'),
    fc.string({ unit: 'grapheme', maxLength: 40 }),
  );
  const piece = fc.record({ length: fc.nat(3 * ICY_INTERVAL), title: fc.string({ unit, maxLength: 60 }) });
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const write = icyWriter();
      const sounds = pieces.map(({ length }, index) => Buffer.alloc(length, index + 1));
      const body = Buffer.concat(pieces.map(({ title }, index) => write(sounds[index], title)));
      const { sound, titles } = splitIcy(body, ICY_INTERVAL);
      expect(sound.equals(Buffer.concat(sounds))).toBe(true);
      for (const { byte, text } of titles) {
        expect(text).toMatch(/^StreamTitle='(?:(?!='[^;])[^;\p{Cc}]){0,200}';$/u);
        expect(text).toBe(`StreamTitle='${icyText(pieces[sound[byte - 1] - 1].title)}';`);
      }
    }),
  );
});

test('a title is the cued item, its service during a silence, or else the publisher’s', () => {
  const items = [
    { kind: 'song', title: 'Hymn', start: 0 },
    { kind: 'silence', title: 'Silence', start: 5 },
  ];
  const view = {
    plan: [{ position: 100, at: 1000, rate: 1 }],
    cued: [{ plan: stoppedAt([{ position: 0, at: 1010, rate: 1 }], 1020), title: 'Vespers', items }],
    titles: [{ at: 1005, text: 'Organ' }],
  };
  const titles = [104, 105, 110, 115, 120].map((position) => radioTitleAt(view, position));
  expect(titles).toEqual(['', 'Organ', 'Hymn', 'Vespers', 'Organ']);
});

test('a newcomer is given the last four seconds at once', () => {
  const audience = new Mp3Listeners();
  for (let second = 0; second < 60; second++) audience.send({ title: '', bytes: Buffer.alloc(16_000, second) });
  const listener = new PassThrough();
  audience.add(listener, false);
  expect([...new Set(listener.read())]).toEqual([56, 57, 58, 59]);
});

test('one who stops reading is dropped with ten seconds unsent, and the others lose nothing', async () => {
  const audience = new Mp3Listeners();
  const served = [];
  const server = createServer((socket) => served.push(socket) && audience.add(socket, false)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const [deaf, keen] = [0, 1].map(() => connect(server.address().port, '127.0.0.1').on('error', () => {}));
  onTestFinished(() => {
    for (const socket of [deaf, keen, ...served]) socket.destroy();
    server.close();
  });
  keen.resume();
  await expect.poll(() => audience.size).toBe(2);
  let [sent, maxUnsent] = [0, 0];
  while (audience.size === 2 && sent < 100e6) {
    audience.send({ title: '', bytes: Buffer.alloc(16_000) });
    sent += 16_000;
    maxUnsent = Math.max(maxUnsent, ...served.map(({ writableLength }) => writableLength));
    while (keen.bytesRead < sent && !keen.destroyed) await setImmediate();
  }
  expect([audience.size, keen.bytesRead, maxUnsent]).toEqual([1, sent, 11 * 16_000]);
});

test('the replacement for a killed or a frozen encoder loses no sound, and keeps the titles in place', async () => {
  const rising = await generate(
    join(scratch(), 'a.aac'),
    'aevalsrc=0.3*sin(2*PI*(500+500*floor(t/2))*t):s=48000:d=7',
    '-ac',
    '2',
  );
  const frames = frameReader()(readFileSync(rising));
  const encoder = new Mp3Encoder({ ffmpeg, log: quietLog });
  onTestFinished(() => encoder.close());
  const pieces = [];
  const sound = (title = '') =>
    Buffer.concat(pieces.filter((piece) => piece.title.includes(title)).map(({ bytes }) => bytes));
  for (const [index, signal] of ['SIGKILL', 'SIGSTOP', 0].entries()) {
    for (const frame of frames.splice(0, 94)) encoder.write(withoutHeader(frame), `part ${index}`);
    const seconds = () => pieces.push(...encoder.read()) && sound().length / 16_000;
    await expect.poll(seconds, { interval: 100 }).toBeGreaterThan(2 * index + 1.7);
    process.kill((await childrenOf(/-reservoir/))[0], signal);
  }
  for (const index of [0, 1, 2]) {
    const heard = windows(await decode(sound(`part ${index}`)), 0.02, (pcm) => toneLevel(pcm, 500 + 500 * index) > -25);
    expect(heard.filter(Boolean).length * 0.02).toBeGreaterThan(index < 2 ? 1.85 : 1.55);
  }
});

test('an ffmpeg that can make no MP3 is given up on', async () => {
  const encoder = new Mp3Encoder({ ffmpeg: { path: 'false' }, log: quietLog });
  onTestFinished(() => encoder.close());
  await expect.poll(() => encoder.read().length === 0 && encoder.hasGivenUp).toBe(true);
});
