import { join } from 'node:path';
import { expect, test } from 'vitest';
import { manualClock } from '../../support/clock.ts';
import { decode, generate, scratch } from '../../support/media.ts';
import { childrenOf, MIXER, SERVER_FFMPEG } from '../../support/processes.ts';
import { publish, serve } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';
import { part, secondsOf, toneLevel, windows } from '../../support/sound.ts';

const text = async (url) => (await fetch(url)).text();
const playlistUrl = async (hlsUrl) => new URL((await text(hlsUrl)).trim().split('\n').at(-1), hlsUrl).href;
const numberIn = (playlist, tag) => Number(new RegExp(`${tag}:(\\d+)`).exec(playlist)[1]);

/** A server whose clock stands still, and a publisher that needs no socket. */
async function stillServer() {
  const clock = manualClock();
  const server = await serve({ clock });
  const room = server.rooms.main;
  function connect() {
    const source = { description: 'test', lastHeardAt: clock.now(), closed: false };
    source.close = async () => {
      source.closed = true;
      sink.gone();
    };
    const sink = server.rooms.admit(room.record.streamKey, source);
    return source;
  }
  return { ...server, clock, room, connect };
}

test('ffmpeg hears the voice over the uploaded music, and the music alone when the publisher is killed', async () => {
  const { api, room, upload, logged } = await serve();
  const track = await upload(await generate(join(scratch(), 'bed.flac'), 'sine=220:d=1.37'));
  const { rtmpUrl, hlsUrl, streamKey } = (await api('PATCH', '/rooms/main', { background: track.id })).body;
  const publisher = publish(rtmpUrl, 'sine=1000');
  await expect.poll(room).toMatchObject({ state: 'broadcast', hostOn: true });
  const url = await playlistUrl(hlsUrl);
  const listening = decode(hlsUrl);
  await text(`${url}?_HLS_msn=1`);
  await text(`${url}?_HLS_msn=2`);
  publisher.kill();
  for (const sequence of [3, 4, 5]) await text(`${url}?_HLS_msn=${sequence}`);
  expect(await room()).toMatchObject({ state: 'broadcast', hostOn: false, listeners: 2 });
  expect((await api('POST', '/rooms/main/end')).body.state).toBe('idle');
  expect(await childrenOf(/ffmpeg.*-nostdin/)).toEqual([]);

  const heard = await listening;
  const music = windows(part(heard, 2.1, secondsOf(heard) - 2), 0.05, (pcm) => toneLevel(pcm, 220));
  expect(Math.max(...music) - Math.min(...music)).toBeCloseTo(12, 0);
  expect(music.at(-1)).toBeCloseTo(Math.max(...music), 0);
  expect(Math.max(...windows(heard, 0.25, (pcm) => toneLevel(pcm, 1000)))).toBeCloseTo(-19, 0);
  expect(await text(url)).not.toContain('#EXT-X-DISCONTINUITY\n');
  expect(logged.join()).not.toContain(streamKey);
});

test('the mixer runs while a page listens, and stops soon after', async () => {
  const { base, room, clock } = await stillServer();
  const page = await joinRoom(base);
  await page.settled();
  expect([room.state, await childrenOf(MIXER)]).toEqual(['idle', []]);
  page.send({ type: 'status', listening: true });
  await page.settled();
  clock.advance(15);
  expect([room.state, room.listeners]).toEqual(['broadcast', 1]);
  page.send({ type: 'status', listening: false });
  await page.settled();
  clock.advance(15);
  expect([room.state, room.view().ended]).toEqual(['idle', undefined]);
  await expect.poll(() => childrenOf(SERVER_FFMPEG)).toEqual([]);
});

test('a plain player starts the waiting music, unless the room has none', async () => {
  const { base, api, room, clock } = await stillServer();
  expect((await fetch(`${base}/r/main/live.m3u8`)).status).toBe(200);
  expect([room.state, room.listeners]).toEqual(['broadcast', 1]);
  clock.advance(20);
  expect([room.state, room.listeners]).toEqual(['idle', 0]);
  await api('PATCH', '/rooms/main', { waitingMusic: false });
  expect([(await fetch(`${base}/r/main/live.m3u8`)).status, room.state]).toEqual([404, 'idle']);
});

test('a publisher takes over from a silent one, and from no other', async () => {
  const { connect, clock, room } = await stillServer();
  const first = connect();
  const { stream } = room.broadcast;
  clock.advance(0.9);
  expect(connect).toThrow(/already broadcasting/);
  clock.advance(0.2);
  const second = connect();
  expect([first.closed, second.closed, room.broadcast.hostOn]).toEqual([true, false, true]);
  expect(room.broadcast.stream).toBe(stream);
});

test('a broadcast outlasts its publisher by the grace period', async () => {
  const { connect, clock, room } = await stillServer();
  room.update({ graceSeconds: 20 });
  await connect().close();
  clock.advance(19);
  await connect().close();
  clock.advance(19);
  expect(room.state).toBe('broadcast');
  clock.advance(8);
  expect(room.state).toBe('idle');
  await expect.poll(() => childrenOf(SERVER_FFMPEG)).toEqual([]);
});

test('after the host ends it, the publisher is refused until it stays away or the room is reopened', async () => {
  const { connect, clock, room, api } = await stillServer();
  connect();
  void room.end();
  for (const wait of [10, 29, 29]) {
    clock.advance(wait);
    expect(connect).toThrow(/has ended this broadcast/);
  }
  clock.advance(30);
  connect();
  void room.end();
  await api('POST', '/rooms/main/reopen');
  connect();
  expect(room.state).toBe('broadcast');
});

test('a new key shuts out the publisher that has the old one', async () => {
  const { connect, api, room, rooms } = await stillServer();
  const [source, old] = [connect(), room.record.streamKey];
  const { streamKey, rtmpUrl } = (await api('POST', '/rooms/main/key')).body;
  expect([source.closed, streamKey === old, rtmpUrl.endsWith(`/live/${streamKey}`)]).toEqual([true, false, true]);
  expect(() => rooms.admit(old, source)).toThrow(/key is wrong/);
});

test('after a restart with the clock set back, a player goes on with higher numbers', async () => {
  const first = await serve();
  const url = await playlistUrl((await first.room()).hlsUrl);
  const before = await text(url);
  await first.close();
  await serve({ ...first.again, wallTime: () => 1e9 });
  await expect.poll(() => text(url)).toContain('#EXTINF');
  const after = await text(url);
  expect(numberIn(after, 'MEDIA-SEQUENCE')).toBeGreaterThan(numberIn(before, 'MEDIA-SEQUENCE') + 3);
  expect(numberIn(after, 'DISCONTINUITY-SEQUENCE')).toBe(numberIn(before, 'DISCONTINUITY-SEQUENCE') + 1);
});

test('live routes block, refuse and cache as low-latency HLS asks', async () => {
  const { room } = await serve();
  const { hlsUrl } = await room();
  const url = await playlistUrl(hlsUrl);
  const answer = async (address) => {
    const response = await fetch(new URL(address, url));
    await response.arrayBuffer();
    return `${response.status} ${response.headers.get('cache-control')}`;
  };
  const hint = /PRELOAD-HINT.*URI="(.*)"/.exec(await text(url))[1];
  expect(await answer(hint)).toBe('200 public, max-age=3600, immutable');
  expect(await text(`${url}?_HLS_msn=2&_HLS_part=1`)).toMatch(/-2\.1\.m4s",INDEPENDENT/);
  expect(await answer(hlsUrl)).toBe('200 public, max-age=0, s-maxage=1');
  expect(await answer('')).toBe('200 public, max-age=0, s-maxage=1');
  expect(await answer('?_HLS_msn=0')).toBe('200 public, max-age=12');
  for (const query of ['_HLS_part=0', '_HLS_msn=999', '_HLS_msn=x'])
    expect(await answer(`?${query}`)).toBe('400 no-store');
  expect(await answer(hint.replace(/-\d+\./, '-999.'))).toBe('404 no-store');
});
