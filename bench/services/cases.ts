import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import type { Ffmpeg } from '../../src/ffmpeg/process.ts';
import { startLibraryServer } from '../../test/support/library-server.ts';
import { watchProcesses } from '../../test/support/processes.ts';
import type { Figures } from '../support/runs.ts';
import { children } from '../support/usage.ts';
import { runBaseline } from './baseline.ts';
import type { Fixtures } from './fixtures.ts';

type Server = Awaited<ReturnType<typeof startLibraryServer>>;
type Item = { kind: string; track: string | undefined; gain?: number };
type Body = { title: string; background: string | undefined; items: Item[] };

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

async function inScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'evensong-bench-'));
  return work(folder).finally(() => rm(folder, { recursive: true, force: true }));
}

function withServer<Result>(ffmpeg: Ffmpeg, work: (server: Server) => Promise<Result>): Promise<Result> {
  return inScratch(async (folder) => {
    const server = await startLibraryServer(folder, ffmpeg);
    return work(server).finally(server.close);
  });
}

/** Gives the new track's id. It goes by curl, so that the sender's work and memory are not counted as the server's. */
async function upload(server: Server, file: string): Promise<string> {
  const request = ['-H', `Authorization: ${server.headers.Authorization}`, '-F', `file=@${file}`];
  const { stdout } = await execa('curl', ['-sS', '--fail', '--noproxy', '*', ...request, `${server.url}/api/tracks`]);
  return JSON.parse(stdout).id;
}

async function importAll(server: Server, { items, background }: Fixtures): Promise<Body> {
  const files = [background, ...items.map(({ file }) => file)];
  const [bed, ...tracks] = await Promise.all(files.map((file) => upload(server, file)));
  return { title: 'Evensong', background: bed, items: items.map(({ kind }, i) => ({ kind, track: tracks[i] })) };
}

async function untilReady(server: Server, service: { id: string; state: string }): Promise<void> {
  let now = service;
  while (now.state === 'compiling') {
    await sleep(50);
    now = server.services.get(service.id);
  }
  if (now.state !== 'ready') throw new Error(`The service is not ready: ${JSON.stringify(now)}`);
}

const timeBaseline = (ffmpeg: Ffmpeg, fixtures: Fixtures): Promise<number> =>
  inScratch((folder) => timed(() => runBaseline(ffmpeg, fixtures, folder)));

/** The baseline, then the same service from the same files: from the first upload until it is ready. */
export async function rawRound(ffmpeg: Ffmpeg, fixtures: Fixtures): Promise<Figures> {
  const baseline = await timeBaseline(ffmpeg, fixtures);
  return withServer(ffmpeg, async (server) => {
    const start = performance.now();
    const body = await importAll(server, fixtures);
    const imported = (performance.now() - start) / 1000;
    const compiled = await timed(async () =>
      untilReady(server, (await server.call('POST', '/api/services', body)).body),
    );
    return {
      'baseline s': baseline,
      'import s': imported,
      'compile s': compiled,
      'times the baseline': (imported + compiled) / baseline,
    };
  });
}

/**
 * Fetches what a player needs before it can sound: the playlist, the initialisation segment, and the segment that is
 * `share` of the way through.
 */
async function fetchSound(hlsUrl: string, share = 0): Promise<void> {
  const playlist = await (await fetch(hlsUrl)).text();
  const [initialisation, ...segments] = playlist.match(/[\w/]+\.(mp4|m4s)/g) ?? [];
  for (const file of [initialisation, segments[Math.floor(share * segments.length)]]) {
    if (!file) throw new Error('The playlist has no segments');
    const response = await fetch(new URL(file, hlsUrl));
    if (!response.ok || (await response.arrayBuffer()).byteLength === 0) throw new Error(`No sound in ${file}`);
  }
}

/** The baseline, then a new service, then each edit to it. */
export async function editRound(ffmpeg: Ffmpeg, fixtures: Fixtures): Promise<Figures> {
  const baseline = await timeBaseline(ffmpeg, fixtures);
  return withServer(ffmpeg, async (server) => {
    const body = await importAll(server, fixtures);
    const saved = performance.now();
    const service = (await server.call('POST', '/api/services', body)).body;
    await fetchSound(service.hlsUrl);
    const firstSound = (performance.now() - saved) / 1000;
    await untilReady(server, service);

    const save = async (items: Item[]): Promise<void> =>
      untilReady(server, (await server.call('PUT', `/api/services/${service.id}`, { ...body, items })).body);
    const { items } = body;
    const processes = watchProcesses();
    const reorder = await timed(() => save([...items.slice(4), ...items.slice(0, 4)]));
    const remove = await timed(() => save(items.slice(1)));
    const add = await timed(() => save([...items, ...items.slice(0, 1)]));
    const editProcesses = processes.started.length;
    processes.stop();

    const cachedParts = async (): Promise<number> => (await readdir(join(server.path, 'cache'))).length;
    const before = await cachedParts();
    const replace = await timed(async () => {
      const track = await upload(server, fixtures.otherPrayer);
      await save(items.with(3, { kind: 'prayer', track }));
    });
    const replacedParts = (await cachedParts()) - before;
    const download = await timed(async () => (await fetch(service.downloadUrl)).arrayBuffer());
    return { baseline, firstSound, reorder, remove, add, editProcesses, replace, replacedParts, download };
  });
}

/** Imports one long recording, and plays it from its start and from near its end. */
export function importRound(ffmpeg: Ffmpeg, file: string): Promise<Figures> {
  return withServer(ffmpeg, async (server) => {
    const before = process.memoryUsage.rss();
    let peak = before;
    const sampler = setInterval(() => {
      peak = Math.max(peak, process.memoryUsage.rss());
    }, 100);
    const start = performance.now();
    const track = await upload(server, file).finally(() => clearInterval(sampler));
    const saved = performance.now();
    const service = { title: 'A long recording', items: [{ kind: 'song', track }] };
    const { hlsUrl } = (await server.call('POST', '/api/services', service)).body;
    await fetchSound(hlsUrl);
    return {
      'import s': (saved - start) / 1000,
      'MB before': before / 1e6,
      'MB at most': peak / 1e6,
      'first sound s': (performance.now() - saved) / 1000,
      'seek s': await timed(() => fetchSound(hlsUrl, 170 / 180)),
    };
  });
}

/** 0 for a process that has ended. */
async function residentBytes(pid: number): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  return 1024 * Number(/VmRSS:\s+(\d+)/.exec(status)?.[1] ?? 0);
}

/** Compiles `times` copies of the items as one service. Each copy has a gain of its own, so that none is a cache hit. */
export function lengthRound(ffmpeg: Ffmpeg, fixtures: Fixtures, times: number): Promise<Figures> {
  return withServer(ffmpeg, async (server) => {
    const body = await importAll(server, fixtures);
    const copies = Array.from({ length: times }, (_, n) => body.items.map((item) => ({ ...item, gain: -n / 100 })));
    let megabytes = 0;
    const sampler = setInterval(async () => {
      // Not by `watchProcesses`, which would keep each ended encoder, and the sound that fed it, from being freed.
      const ffmpegs = await Promise.all(children(process.pid).map(residentBytes));
      megabytes = Math.max(megabytes, ffmpegs.reduce((sum, bytes) => sum + bytes, process.memoryUsage.rss()) / 1e6);
    }, 250);
    try {
      const seconds = await timed(async () => {
        await untilReady(server, (await server.call('POST', '/api/services', { ...body, items: copies.flat() })).body);
      });
      return { seconds, megabytes };
    } finally {
      clearInterval(sampler);
    }
  });
}
