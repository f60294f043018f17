import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { listen, reachableHost } from '../../src/server/network.ts';
import { generate, scratch } from '../support/media.ts';
import { childrenOf, MIXER } from '../support/processes.ts';
import { publish } from '../support/server.ts';

function evensong(args, env = {}) {
  const defaults = {
    EVENSONG_HOST: '127.0.0.1',
    EVENSONG_PORT: '0',
    EVENSONG_RTMP_PORT: '0',
    EVENSONG_DATA: scratch(),
  };
  const child = execa(process.execPath, ['dist/cli/main.js', ...args], { reject: false, env: { ...defaults, ...env } });
  onTestFinished(async () => {
    child.kill();
    await child;
  });
  return child;
}

async function started(args, env?) {
  const child = evensong(['serve', ...args], env);
  const banner = String((await once(child.stdout, 'data'))[0]);
  const rtmpUrl = `${/Server: +(\S+)/.exec(banner)[1]}/${/Key: +(\S+)/.exec(banner)[1]}`;
  return { child, banner, rtmpUrl, link: /http\S+\/r\/main/.exec(banner)[0] };
}

test('one server owns a data folder: a second is refused and touches nothing, and a killed one leaves no lock', async () => {
  const env = { EVENSONG_DATA: scratch() };
  const recordings = () => readdirSync(join(env.EVENSONG_DATA, 'recordings'));
  const first = await started([], env);
  publish(first.rtmpUrl, 'sine=440');
  await expect.poll(recordings).toHaveLength(1);
  const open = recordings();

  const second = await evensong(['serve'], env);
  expect([second.exitCode, second.stderr]).toEqual([
    1,
    expect.stringMatching(/^Evensong is already running with the data folder .*--data\.$/),
  ]);
  expect(recordings()).toEqual(open);
  const hymn = await generate(join(scratch(), 'Hymn.wav'), 'sine=d=0.2');
  expect((await evensong(['import', hymn], env)).exitCode).toBe(0);
  expect((await evensong(['backup', scratch()], env)).exitCode).toBe(0);

  first.child.kill('SIGKILL');
  await first.child;
  expect((await started([], env)).banner).toContain('Evensong is ready');
});

const isRunning = async (pid) =>
  /^[^Z]/.test((await execa('ps', ['-o', 'stat=', '-p', String(pid)], { reject: false })).stdout);

test('what it prints is enough to broadcast, and it stops cleanly with no secret in its log', async () => {
  const data = scratch();
  const { child, banner, link, rtmpUrl } = await started(['--data', data]);
  expect(banner).toMatch(/█[\s\S]+Only this computer can reach it/);
  const token = readFileSync(join(data, 'admin-token'), 'utf8').trim();
  expect(statSync(join(data, 'admin-token')).mode & 0o777).toBe(0o600);
  expect((await fetch(new URL('/healthz', link))).status).toBe(200);

  publish(rtmpUrl, 'sine');
  const room = async () =>
    (await fetch(new URL('/api/rooms/main', link), { headers: { Authorization: `Bearer ${token}` } })).json();
  await expect.poll(room).toMatchObject({ hostOn: true });
  await expect.poll(() => childrenOf(/ffmpeg/, child.pid)).toHaveLength(2);
  const children = await childrenOf(/ffmpeg/, child.pid);
  child.kill('SIGINT');
  const { exitCode, stderr } = await child;
  expect([exitCode, ...(await Promise.all(children.map(isRunning)))]).toEqual([0, false, false]);
  expect(stderr.split('\n').map((line) => JSON.parse(line).msg)).toContain('a publisher connected');
  for (const secret of [token, rtmpUrl.split('/').at(-1)]) expect(stderr).not.toContain(secret);
});

test('kill -9 leaves no ffmpeg behind, and no sequence number is used again', async () => {
  const data = scratch();
  const numbers = async (link) => {
    const name = (await (await fetch(`${link}/live.m3u8`)).text()).trim().split('\n').at(-1);
    return [...(await (await fetch(`${link}/${name}`)).text()).matchAll(/-(\d+)[.\d]*\.m4s/g)].map(([, n]) =>
      Number(n),
    );
  };
  const first = await started(['--data', data]);
  const before = await numbers(first.link);
  const [mixer] = await childrenOf(MIXER, first.child.pid);
  first.child.kill('SIGKILL');
  await expect.poll(() => isRunning(mixer)).toBe(false);
  const second = await started(['--data', data]);
  expect(Math.min(...(await numbers(second.link)))).toBeGreaterThan(Math.max(...before) + 5);
});

test('a public URL is used in links', async () => {
  const { banner, link } = await started(['--public-url', 'https://worship.example.org/church/']);
  expect(link).toBe('https://worship.example.org/church/r/main');
  expect(banner).toContain('rtmp://worship.example.org:');
});

test('a taken port and an unwritable folder each get one clear line, from serve and from doctor', async () => {
  const other = createServer();
  onTestFinished(() => void other.close());
  const port = String(await listen(other, '127.0.0.1', 0, ''));
  const file = join(scratch(), 'file');
  writeFileSync(file, '');
  const faults = [
    [['--port', port], /Port \d+ is already in use.*--port\./],
    [['--rtmp-port', port], /Port \d+ is already in use.*--rtmp-port\./],
    [['--data', join(file, 'data')], /Cannot write to the data folder.*--data\./],
  ];
  for (const [flags, line] of faults) {
    const [serve, doctor] = await Promise.all([evensong(['serve', ...flags]), evensong(['doctor', ...flags])]);
    expect([serve.exitCode, serve.stderr.split('\n')]).toEqual([1, [expect.stringMatching(line)]]);
    expect([doctor.exitCode, doctor.stdout.match(/PROBLEM.*/g)]).toEqual([1, [expect.stringMatching(line)]]);
  }
  expect((await evensong(['doctor'])).exitCode).toBe(0);
});

test('doctor takes its own folder’s running server as fine, but not another’s', async () => {
  const [ours, theirs] = await Promise.all(
    [scratch(), scratch()].map(async (data) => {
      const { link, rtmpUrl } = await started(['--data', data]);
      return { data, port: new URL(link).port, rtmp: new URL(rtmpUrl).port };
    }),
  );
  async function problems(port: string, rtmp: string, ...flags: string[]) {
    const doctor = await evensong(['doctor', '--data', ours.data, '--port', port, '--rtmp-port', rtmp, ...flags]);
    return [doctor.exitCode, doctor.stdout.match(/PROBLEM.*/g) ?? []];
  }
  const taken = (port: string) => expect.stringContaining(`Port ${port} is already in use`);
  expect(
    await Promise.all([
      problems(ours.port, ours.rtmp),
      problems(ours.port, theirs.rtmp, '--rtmps-port', ours.port).then(([code, lines]) => [code, lines[0]]),
      problems(theirs.port, theirs.rtmp),
    ]),
  ).toEqual([
    [0, []],
    [1, taken(theirs.rtmp)],
    [1, [expect.stringContaining('already running'), taken(theirs.port), taken(theirs.rtmp)]],
  ]);
});

test('links use the address that a phone on the Wi-Fi can reach', () => {
  const adapter = (address, internal = false) => [{ family: 'IPv4', address, internal }];
  const adapters = { lo: adapter('127.0.0.1', true), docker0: adapter('172.17.0.1'), wlan0: adapter('192.0.2.7') };
  expect(['0.0.0.0', '127.0.0.1', '::1'].map((host) => reachableHost(host, adapters))).toEqual([
    '192.0.2.7',
    '127.0.0.1',
    '[::1]',
  ]);
  expect(reachableHost('0.0.0.0', { lo: adapters.lo })).toBe('127.0.0.1');
});
