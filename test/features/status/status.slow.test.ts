import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { bearer } from '../../support/access.ts';
import { certificate, findProgram } from '../../support/programs.ts';
import { publish, serve, TOKEN } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';

const scrape = async (base) => (await fetch(`${base}/metrics`, { headers: bearer(TOKEN) })).text();

async function samplesOf(base) {
  const lines = (await scrape(base)).split('\n').filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => [line.split(' ')[0], Number(line.split(' ')[1])]));
}

async function onAir() {
  const server = await serve();
  const { rtmpUrl, streamKey } = await server.room();
  publish(rtmpUrl, 'sine');
  (await joinRoom(server.base)).send({ type: 'status', listening: true, name: 'Ruth' });
  await expect.poll(server.room).toMatchObject({ hostOn: true, listeners: 1 });
  return { ...server, streamKey };
}

test('the figures follow a broadcast, and another server’s are its own', async () => {
  const [{ base, api, streamKey }, other] = await Promise.all([onAir(), serve()]);
  const received = 'evensong_source_received_bytes_total{room="main",speaker="voice"}';
  const before = await samplesOf(base);
  expect(before).toMatchObject({
    evensong_listeners: 1,
    'evensong_room_listeners{room="main"}': 1,
    'evensong_rooms{state="broadcast"}': 1,
  });
  expect(before.evensong_disk_free_bytes).toBeLessThan(before.evensong_disk_size_bytes);
  await expect.poll(async () => (await samplesOf(base))[received]).toBeGreaterThan(before[received] + 4000);

  const script = await fetch(`${base}/assets/watch.js`, {
    headers: { 'Accept-Encoding': 'identity', Connection: 'close' },
  });
  const { byteLength } = await script.arrayBuffer();
  expect((await samplesOf(base)).evensong_sent_bytes_total).toBeGreaterThan(
    before.evensong_sent_bytes_total + byteLength,
  );

  const { body } = await api('GET', '/status');
  expect(body.rooms).toMatchObject([
    { id: 'main', listeners: 1, sources: [{ description: expect.stringMatching(/RTMP/) }] },
  ]);
  expect(JSON.stringify(body) + (await scrape(base))).not.toMatch(new RegExp(`${streamKey}|${TOKEN}|Ruth`));
  expect(await samplesOf(other.base)).toMatchObject({ evensong_listeners: 0, 'evensong_rooms{state="idle"}': 1 });
  expect((await fetch(`${base}/metrics`)).status).toBe(401);
});

test('the CPU of an ffmpeg counts while it runs, and after it has ended', async ({ skip }) => {
  skip(process.platform !== 'linux', 'It is read from Linux’s /proc');
  const { base, api } = await onAir();
  const usage = async () => (await api('GET', '/status')).body.ffmpeg;
  const first = await usage();
  await expect.poll(async () => (await usage()).cpuSeconds).toBeGreaterThan(first.cpuSeconds + 0.05);
  const running = await usage();
  expect(running.residentBytes).toBeGreaterThan(5e6);
  await api('POST', '/rooms/main/end');
  await expect.poll(async () => (await usage()).processes).toBeLessThanOrEqual(running.processes - 2);
  expect((await samplesOf(base)).evensong_ffmpeg_cpu_seconds_total).toBeGreaterThanOrEqual(running.cpuSeconds);
});

test('idle rooms add no series, and only the 100 best attended of the others do', async () => {
  const { base, rooms } = await serve();
  const series = async () => Object.keys(await samplesOf(base)).length;
  const alone = await series();
  const made = Array.from({ length: 1000 }, (_, index) => rooms.create({ name: `Room ${index}` }));
  expect(await series()).toBe(alone);
  for (const room of made.slice(-150)) room.noteRequest('a player');
  made[999].noteRequest('another');
  const samples = await samplesOf(base);
  expect(Object.keys(samples).length).toBe(alone + 2 * 100);
  expect(samples).toMatchObject({ evensong_listeners: 151, 'evensong_room_listeners{room="room-999"}': 2 });
});

test('what is sent over HTTPS counts too, after its connection has closed', async ({ skip }) => {
  const pems = await certificate(skip);
  const { port } = await serve(pems);
  const options = { agent: false, ca: readFileSync(pems.tlsCert), headers: bearer(TOKEN) };
  const load = async (path) => buffer((await once(get(`https://127.0.0.1:${port}${path}`, options), 'response'))[0]);
  const { length } = await load('/assets/watch.js');
  const { sentBytes } = JSON.parse(await load('/api/status')).crowd;
  expect(sentBytes / length).toBeCloseTo(1, 1);
});

test('promtool finds nothing wrong', async ({ skip }) => {
  const promtool = await findProgram('promtool', skip);
  const { base } = await onAir();
  const { exitCode, all } = await execa(promtool, ['check', 'metrics'], {
    input: await scrape(base),
    all: true,
    reject: false,
  });
  expect([exitCode, all]).toEqual([0, '']);
});
