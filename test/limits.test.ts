// The limits in docs/limits.md that no topic's own tests reach. Each is tried at its value and just past it.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { NO_SMALL_DISK, smallDisk } from '../bench/faults/disk.ts';
import { Scope } from '../bench/support/scope.ts';
import { Guesses } from '../src/access/guesses.ts';
import { Keyring } from '../src/access/keyring.ts';
import { SILENT_FRAME } from '../src/audio/aac.ts';
import { createWebServer } from '../src/cli/web-server.ts';
import { Decoder } from '../src/ingest/decoder.ts';
import { readTags } from '../src/library/tags.ts';
import { Mixer } from '../src/mixer/mixer.ts';
import { PlainListeners } from '../src/rooms/plain-listeners.ts';
import { Recorder } from '../src/rooms/recorder.ts';
import { Recording } from '../src/rooms/recording.ts';
import { Slides } from '../src/rooms/slides.ts';
import { readServiceFile } from '../src/services/file/read.ts';
import { Job } from '../src/services/job.ts';
import { openDataFolder } from '../src/store/folder.ts';
import { Camera } from '../src/video/camera.ts';
import { Feed } from '../src/video/feed.ts';
import { RENDITIONS } from '../src/video/rendition.ts';
import { Workload } from '../src/video/workload.ts';
import { bearer, enter, openSocket, signIn } from './support/access.ts';
import { manualClock } from './support/clock.ts';
import { ffmpeg, generate, quietLog, scratch } from './support/media.ts';
import { serve, TOKEN } from './support/server.ts';
import { serverInTest } from './support/services.ts';
import { joinRoom } from './support/socket.ts';

const text = (length) => 'a'.repeat(length);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** A server whose clock stands still, and whose listeners start no music. */
async function stillServer() {
  const clock = manualClock();
  const server = await serve({ clock });
  await server.api('PATCH', '/rooms/main', { background: null, recording: false });
  const hymn = async () => (await server.upload(await generate(join(scratch(), 'Hymn.wav'), 'sine=d=1'))).id;
  return { ...server, clock, hymn };
}

describe('requests', () => {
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
    expect(answers.flatMap(({ reason }, index) => (reason ? [[index, reason.kind]] : []))).toEqual([
      [2000, 'too-many'],
    ]);

    const guesses = new Guesses(manualClock());
    times(20, (n) => guesses.noteWrong('first', `guess ${n}`));
    times(4999, (n) => guesses.noteWrong(`other ${n}`, 'guess'));
    expect(() => guesses.check('first')).toThrow('too many wrong tries');
    guesses.noteWrong('one more', 'guess');
    expect(() => guesses.check('first')).not.toThrow();
  });
});

describe('listeners', () => {
  test('a name has 40 characters, a delay 3,600 s, and a message 1 KB', async () => {
    const { base } = await stillServer();
    const status = (fields) => JSON.stringify({ type: 'status', listening: true, ...fields });
    for (const [most, make, code] of [
      [40, (n) => status({ name: text(n) }), 1008],
      [3600, (n) => status({ trailing: n }), 1008],
      [1024, (n) => status({}).padEnd(n), 1009],
    ]) {
      const page = await joinRoom(base);
      page.socket.send(make(most));
      await page.settled();
      page.socket.send(make(most + 1));
      expect((await once(page.socket, 'close'))[0]).toBe(code);
    }
  });

  test('50 names are shown as present, and 3 with an Amen', async () => {
    const { base, clock } = await stillServer();
    const pages = await Promise.all(times(51, () => joinRoom(base)));
    for (const [index, page] of pages.entries()) {
      page.send({ type: 'status', listening: true, name: `Listener ${index}` });
      page.send({ type: 'amen' });
      await page.settled();
    }
    clock.advance(5);
    await expect.poll(() => pages[0].last('presence')).toMatchObject({ listeners: 51, names: { length: 50 } });
    await expect.poll(() => pages[0].last('amen')).toMatchObject({ count: 51, names: { length: 3 } });
  });

  test('a page that stops reading is closed, not buffered for', async () => {
    const { base, rooms } = await stillServer();
    const page = await joinRoom(base);
    page.send({ type: 'status', listening: true });
    await page.settled();
    page.socket.pause();
    rooms.main.goLive().slides.show({ choice: {}, words: { cues: [], verses: [{ text: text(200_000) }] } });
    const announce = () => {
      rooms.main.hub.announce();
      return rooms.main.listeners;
    };
    await expect.poll(announce, { interval: 5 }).toBe(0);
  });

  test('20,000 players without a page are counted', () => {
    const players = new PlainListeners();
    times(20_001, (n) => players.seen(`player ${n}`, 0));
    expect(players.count(0)).toBe(20_000);
  });
});

describe('publishers', () => {
  const amf = (value) => {
    if (typeof value === 'string') return [2, 0, value.length, ...Buffer.from(value)];
    if (typeof value === 'number') return [0, ...Buffer.from(Float64Array.of(value).buffer).reverse()];
    if (value === null) return [5];
    return [3, ...Object.entries(value).flatMap(([key, each]) => [...amf(key).slice(1), ...amf(each)]), 0, 0, 9];
  };
  /** The first chunk of an RTMP message. */
  const chunk = (stream, type, length, body) =>
    Buffer.of(stream, 0, 0, 0, length >> 16, length >> 8, length, type, 1, 0, 0, 0, ...body);
  const command = (...values) => {
    const body = values.flatMap(amf);
    return chunk(3, 20, body.length, body);
  };

  /** An RTMP peer that has published. */
  async function rtmpPublisher() {
    const server = await stillServer();
    const { rtmpUrl, streamKey } = await server.room();
    const socket = connect(Number(new URL(rtmpUrl).port), '127.0.0.1').on('error', () => {});
    socket.resume().write(Buffer.concat([Buffer.of(3), Buffer.alloc(2 * 1536)]));
    socket.write(command('connect', 1, { app: 'live', tcUrl: 'rtmp://localhost/live' }));
    socket.write(command('publish', 2, null, streamKey, 'live'));
    await expect.poll(async () => (await server.room()).hostOn).toBe(true);
    const closedFor = (cause) => expect.poll(() => server.logged.join()).toContain(cause);
    return { ...server, socket, closedFor };
  }

  test('RTMP may have 32 MB of unfinished messages', async () => {
    const { socket, closedFor } = await rtmpPublisher();
    const begin = (stream, length) => socket.write(chunk(stream, 9, length, Buffer.alloc(128)));
    for (const [index, length] of [16e6, 16e6, 2e6].entries()) begin(4 + index, length);
    await closedFor('a message of 2000000 bytes is too large');
  });

  test('RTMP may have 32 chunk streams', async () => {
    const { socket, closedFor } = await rtmpPublisher();
    times(32, (n) => socket.write(chunk(4 + n, 8, 1, [0])));
    await closedFor('too many chunk streams');
  });

  test('RTMP is closed after 30 s with no media', async () => {
    const { clock, rooms, closedFor } = await rtmpPublisher();
    clock.advance(29);
    expect(rooms.main.broadcast.seats.voice.report()).not.toBe(null);
    clock.advance(1);
    await closedFor('no media for 30 s');
  });

  test('RTMP that does not read its answers is closed', async () => {
    const { socket, logged } = await rtmpPublisher();
    const questions = Buffer.concat(
      Array(5000).fill(command('connect', 1, { app: 'live', tcUrl: 'rtmp://localhost/live' })),
    );
    socket.pause();
    const ask = () => {
      socket.write(questions);
      return logged.join();
    };
    await expect.poll(ask).toContain('it does not read');
  });

  test('a microphone has 256 KB a message, 500 messages at once, and 10 s of sending nothing', async () => {
    const { base, clock } = await stillServer();
    const microphone = async () => {
      clock.advance(2);
      return openSocket(`${base}/api/rooms/main/microphone?format=ogg`, bearer(TOKEN));
    };
    const large = await microphone();
    large.socket.send(Buffer.alloc(256 * 1024 + 1));
    expect(await large.closed).toBe(1009);
    const hasty = await microphone();
    times(501, () => hasty.socket.send(Buffer.alloc(0)));
    await hasty.closed;
    expect(hasty.messages.at(-1)).toEqual({ refused: 'Send at most 100 messages a second.' });
    const mute = await microphone();
    clock.advance(10);
    await mute.closed;
    expect(mute.messages).toEqual(times(10, () => ({ onAir: true })));
  });

  test('a decoder may leave 1 MB unread, and the picture’s ffmpeg 48 MB', () => {
    let lost = 0;
    const tools = { ffmpeg, clock: manualClock(), log: quietLog };
    const decoder = new Decoder({
      ...tools,
      format: 'flv',
      header: Buffer.alloc(0),
      onSound() {},
      onLost: () => lost++,
    });
    onTestFinished(() => decoder.close());
    // The first is more than a pipe takes at once, so all that follow are queued behind it.
    const after = (bytes) => {
      decoder.write(Buffer.alloc(bytes));
      return lost;
    };
    expect([after(1 << 20), after(1), after(1)]).toEqual([0, 0, 1]);

    const workload = new Workload();
    const camera = new Camera({ ...tools, workload, renditions: [RENDITIONS[240]], onShot() {} });
    onTestFinished(() => camera.close());
    const strideAfter = (megabytes) => {
      camera.feed.push({ time: 0, body: Buffer.alloc(megabytes << 20, 0x17) }, 0);
      camera.tick(0, 1);
      return workload.stride;
    };
    expect([2, 15, 15, 15, 2].map(strideAfter)).toEqual([1, 1, 1, 1, 2]);
  });

  test('what a speaker’s monitor cannot take is dropped', async () => {
    const { base, rooms } = await stillServer();
    const { socket, messages, closed } = await openSocket(`${base}/api/rooms/main/monitor`, bearer(TOKEN));
    // 40 MB in one turn, in which the client can read none.
    const stems = { music: new Float32Array(400_000), voice: undefined, guest: undefined };
    times(200, () => rooms.main.monitors.feed(stems));
    socket.send('Hang up after what you have sent');
    await closed;
    expect(messages.length).toBeGreaterThan(0);
    expect(messages.length).toBeLessThan(100);
  });

  test('16 MB of picture wait for their time, and 32 MB are kept since a key frame', () => {
    const feed = new Feed();
    const megabyte = (first) => Buffer.concat([Buffer.of(first, 1), Buffer.alloc((1 << 20) - 2000)]);
    const send = (count, from) => {
      for (let n = from; n < from + count; n++) feed.push({ time: 5 + n / 1000, body: megabyte(n ? 0x27 : 0x17) }, 0);
      return feed.release(0).packets.length;
    };
    feed.guide(0, 0, 0);
    expect([send(16, 0), send(32, 16), feed.replay.length]).toEqual([0, 32, 32]);
    expect([send(1, 48), feed.replay.length]).toEqual([1, 0]);
  });
});

describe('rooms', () => {
  test('a server has 5,000 rooms', async () => {
    const { database, path } = openDataFolder(scratch());
    database.run(`WITH RECURSIVE n (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < 4998)
      INSERT INTO rooms (id, name, stream_key, background_pad, waiting_music, delay_seconds, grace_seconds)
      SELECT 'r' || id, 'Room', 'key' || id, 1, 1, 2, 120 FROM n`);
    database.close();
    const { api } = await serve({ data: path });
    const create = async () => (await api('POST', '/rooms', { name: 'Chapel' })).status;
    expect([await create(), await create()]).toEqual([201, 409]);
  });

  test('a room has 50 scheduled sessions, and keeps 4 that have ended', async () => {
    const { api, hymn, room } = await stillServer();
    const track = await hymn();
    const schedule = async () =>
      (await api('POST', '/rooms/main/schedule', { track, at: '2099-01-01T00:00:00Z' })).status;
    for (let count = 0; count < 50; count++) expect(await schedule()).toBe(201);
    expect(await schedule()).toBe(409);

    const playlists = [];
    while (playlists.length < 6) {
      await api('PUT', '/rooms/main/session', { track });
      playlists.push((await room()).hlsUrl);
    }
    expect(await Promise.all(playlists.map(async (url) => (await fetch(url)).ok))).toEqual([
      false,
      ...times(5, () => true),
    ]);
  });

  test('pages are told of the last 16 verses and 4 titles', async () => {
    const slides = new Slides(() => 0);
    times(17, (verse) => slides.show({ choice: { verse }, words: {} }));
    expect(slides.view()).toHaveLength(16);

    const { rooms } = await stillServer();
    const sink = rooms.main.admit({ description: 'test', lastHeardAt: Infinity, close: async () => {} });
    times(5, (n) => sink.title(`Hymn ${n}`));
    expect(rooms.main.broadcast.view().titles.map(({ text }) => text)).toEqual(times(4, (n) => `Hymn ${n + 1}`));
  });

  test('the words of 3 earlier cues can still be fetched', async () => {
    const { api, clock, hymn, rooms } = await stillServer();
    const track = await hymn();
    const cues = () => rooms.main.broadcast.view().cued.map(({ wordsUrl }) => wordsUrl);
    const heard = [];
    while (heard.length < 5) {
      await api('PUT', '/rooms/main/cue', { track });
      const isOver = () => {
        clock.advance(0.2);
        return rooms.main.broadcast.cues.current === undefined;
      };
      await expect.poll(isOver).toBe(true);
      heard.push(cues().at(-1));
    }
    expect(cues()).toEqual(heard.slice(1));
  });

  test('a recording leaves the last 32 MB of the disk', ({ skip }) =>
    Scope.run(async (scope) => {
      const disk = (await smallDisk(scope, 31)) ?? skip(NO_SMALL_DISK);
      const recording = new Recording(join(disk.outside, 'a.aac'), () => {});
      recording.write(SILENT_FRAME);
      await expect.poll(() => recording.fault).toBe('the disk is full');
      await recording.close();
    }));

  test('the mixer keeps 10 s for an encoder that gives nothing', async () => {
    const clock = manualClock(0);
    const outputs = [{ bitrate: 128_000, onFrame: () => {} }];
    const mixer = new Mixer({ ffmpeg, clock, log: quietLog, startsAt: -60, music: null, outputs });
    onTestFinished(() => mixer.close());
    clock.advance(2);
    expect(mixer.mixedTo).toBeCloseTo(-50, 0);
  });

  test('a recording is split at six hours, and stops when 4 MB are waiting for the disk', async () => {
    const begun = [];
    let write = (_frame) => {};
    const begin = () => begun[begun.push({ seconds: 0, write() {}, close() {} }) - 1];
    const tap = (listener) => {
      write = listener;
      return () => {};
    };
    new Recorder({ log: quietLog, begin, tap }).run(true);
    write(SILENT_FRAME);
    for (const seconds of [6 * 3600 - 1, 6 * 3600]) {
      expect(begun).toHaveLength(1);
      begun[0].seconds = seconds;
      write(SILENT_FRAME);
    }
    expect(begun).toHaveLength(2);

    const recording = new Recording(join(scratch(), 'a.aac'), () => {});
    recording.write(Buffer.alloc(4 << 20));
    expect(recording.fault).toBe(undefined);
    recording.write(SILENT_FRAME);
    expect(recording.fault).toBe('the disk is not keeping up');
    await recording.close();
  });
});

describe('the library and services', () => {
  test('200 imports are under way at once', async () => {
    const { library } = await serverInTest();
    const imports = times(201, () => library.import('a.mp3', new PassThrough()));
    for (const each of imports) each.catch(() => {});
    await expect(Promise.race(imports)).rejects.toThrow('200 imports are under way');
    await expect(imports[200]).rejects.toThrow('200 imports are under way');
  });

  test('a cover has 10 MB', async () => {
    const path = await generate(join(scratch(), 'a.mp3'), 'sine=d=0.1', '-id3v2_version', '0');
    const sound = readFileSync(path);
    const uint32 = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
    async function coverOf(bytes) {
      const picture = Buffer.concat([Buffer.from('\0image/png\0\x03\0'), Buffer.alloc(bytes)]);
      const frame = Buffer.concat([Buffer.from('APIC'), uint32(picture.length), Buffer.alloc(2), picture]);
      const size = [21, 14, 7, 0].map((shift) => (frame.length >> shift) & 0x7f);
      writeFileSync(path, Buffer.concat([Buffer.from('ID3\x03\0\0'), Buffer.from(size), frame, sound]));
      return (await readTags(path, 'a.mp3')).cover?.data.length;
    }
    expect([await coverOf(10e6), await coverOf(10e6 + 1)]).toEqual([10e6, undefined]);
  });

  test('a service file has 1 MB', async () => {
    const path = join(scratch(), 'a.m3u');
    const read = (bytes) => {
      writeFileSync(path, 'a.mp3\n#'.padEnd(bytes));
      return readServiceFile(path);
    };
    expect((await read(1e6)).items).toHaveLength(1);
    await expect(read(1e6 + 1)).rejects.toThrow('over 1 MB');
  });

  test('20 downloads are prepared at once, and 32 replaced versions stay playable', async () => {
    const { save, services, url } = await serverInTest();
    const version = (n, id?) => save([{ kind: 'silence', seconds: 3000 + n }], { background: null }, id);
    const { id, hlsUrl } = await version(0);
    const key = hlsUrl.slice(url.length).split('/')[2];
    const [previews, downloads] = [[], []];
    for (let n = 0; n <= 32; n++) {
      await version(n, id);
      previews.push(services.preview(key).id);
      if (n <= 20) downloads.push(services.download(key, 'mp3', async () => {}).catch((error) => [n, error.message]));
    }
    expect(await Promise.race(downloads)).toEqual([20, expect.stringContaining('20 downloads are being prepared')]);
    expect(services.preview(key, previews[1]).id).toBe(previews[1]);
    expect(() => services.preview(key, previews[0])).toThrow('The service has changed');
  });

  test('10,000 requests wait for one part to be compiled', async () => {
    const job = new Job({}, [0]);
    const waiting = times(10_000, () => job.wait(0));
    await expect(job.wait(0)).rejects.toThrow('Too many requests');
    job.made(0);
    await Promise.all(waiting);
  });
});
