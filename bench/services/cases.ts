import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Ffmpeg } from '../../src/ffmpeg/process.ts';
import { startLibraryServer } from '../../test/support/library-server.ts';
import { watchProcesses } from '../../test/support/processes.ts';
import type { Figures } from '../support/runs.ts';
import { runBaseline } from './baseline.ts';
import type { Fixtures } from './fixtures.ts';

type Server = Awaited<ReturnType<typeof startLibraryServer>>;
type Item = { kind: string; track: string; gain?: number };
type Body = { title: string; background: string; items: Item[] };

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

async function importAll(server: Server, { items, background }: Fixtures): Promise<Body> {
  const files = [background, ...items.map(({ file }) => file)];
  const [bed, ...tracks] = await Promise.all(files.map(async (file) => (await server.upload(file)).body.id));
  return { title: 'Evensong', background: bed, items: items.map(({ kind }, i) => ({ kind, track: tracks[i] })) };
}

async function untilReady(server: Server, service: unknown): Promise<void> {
  const result = await server.settled(service);
  if (result.state !== 'ready') throw new Error(`The service is not ready: ${JSON.stringify(result)}`);
}

/** Fetches what a player needs before it can sound: the playlist, the initialisation segment and the first segment. */
async function fetchFirstSound(hlsUrl: string): Promise<void> {
  const playlist = await (await fetch(hlsUrl)).text();
  for (const file of playlist.match(/[\w/]+\.(mp4|m4s)/g)?.slice(0, 2) ?? []) {
    const response = await fetch(new URL(file, hlsUrl));
    if (!response.ok || (await response.arrayBuffer()).byteLength === 0) throw new Error(`No sound in ${file}`);
  }
}

/** The baseline, then a service from raw files, then each edit to it. */
export async function editRound(ffmpeg: Ffmpeg, fixtures: Fixtures): Promise<Figures> {
  const baseline = await inScratch((folder) => timed(() => runBaseline(ffmpeg, fixtures, folder)));
  return withServer(ffmpeg, async (server) => {
    const start = performance.now();
    const body = await importAll(server, fixtures);
    const saved = performance.now();
    const service = (await server.call('POST', '/api/services', body)).body;
    await fetchFirstSound(service.hlsUrl);
    const firstSound = (performance.now() - saved) / 1000;
    await untilReady(server, service);
    const raw = (performance.now() - start) / 1000;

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
      const track = (await server.upload(fixtures.otherPrayer)).body.id;
      await save(items.with(3, { kind: 'prayer', track }));
    });
    const replacedParts = (await cachedParts()) - before;
    const download = await timed(async () => (await fetch(service.downloadUrl)).arrayBuffer());
    return { baseline, raw, firstSound, reorder, remove, add, editProcesses, replace, replacedParts, download };
  });
}

/** From /proc, so 0 on systems other than Linux. */
async function residentBytes(pid: number | undefined): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  return 1024 * Number(/VmRSS:\s+(\d+)/.exec(status)?.[1] ?? 0);
}

/** Compiles `times` copies of the items as one service. Each copy has a gain of its own, so that none is a cache hit. */
export function lengthRound(ffmpeg: Ffmpeg, fixtures: Fixtures, times: number): Promise<Figures> {
  return withServer(ffmpeg, async (server) => {
    const body = await importAll(server, fixtures);
    const copies = Array.from({ length: times }, (_, n) => body.items.map((item) => ({ ...item, gain: -n / 100 })));
    const processes = watchProcesses();
    let megabytes = 0;
    const sampler = setInterval(async () => {
      const children = await Promise.all(processes.alive().map(({ pid }) => residentBytes(pid)));
      megabytes = Math.max(megabytes, children.reduce((sum, bytes) => sum + bytes, process.memoryUsage.rss()) / 1e6);
    }, 250);
    try {
      const seconds = await timed(async () => {
        await untilReady(server, (await server.call('POST', '/api/services', { ...body, items: copies.flat() })).body);
      });
      return { seconds, megabytes };
    } finally {
      clearInterval(sampler);
      processes.stop();
    }
  });
}
