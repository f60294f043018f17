// Whether the studio's lists hold up a live room: the same refreshes against years of tracks, and against a tenth of that.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { SAMPLE_RATE } from '../src/audio/pcm.ts';
import { quantile } from '../src/base/math.ts';
import { TrackStore } from '../src/library/track-store.ts';
import { serviceSchema } from '../src/services/service.ts';
import { ServiceStore } from '../src/services/service-store.ts';
import { openDataFolder } from '../src/store/folder.ts';
import { until } from './faults/wait.ts';
import { ffmpeg, film, publish } from './support/publisher.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { type Server, startServer, TOKEN } from './support/server.ts';

const FULL_SIZE = { tracks: 2000, services: 200 };
const ITEMS_IN_A_SERVICE = 10;
const REFRESHES = 40;
const HEARD_SECONDS = 20;
const ALWAYS = ['/revisions', '/rooms', '/rooms/main'];

/** Writes the rows directly, as nothing here plays them. */
function fill(data: string, share: number): void {
  const { database } = openDataFolder(data);
  const [tracks, services] = [new TrackStore(database), new ServiceStore(database)];
  const trackCount = FULL_SIZE.tracks * share;
  const idOf = (index: number): string => (index % trackCount).toString(16).padStart(16, '0');
  const sound = { samples: 180 * SAMPLE_RATE, loudness: -16, peak: 0.5, levelling: 0, cover: null, coverType: null };
  const origin = { room: null, shared: true, recordedAt: null, addedAt: new Date().toISOString() };
  database.transaction(() => {
    for (let index = 0; index < trackCount; index++) {
      const names = { title: `Hymn ${index}`, artist: 'The choir', album: null, name: `${index}.mp3` };
      tracks.insert({ id: idOf(index), file: idOf(index).repeat(4), ...names, ...sound, ...origin });
    }
  });
  for (let index = 0; index < FULL_SIZE.services * share; index++) {
    const items = Array.from({ length: ITEMS_IN_A_SERVICE }, (_, item) => ({
      kind: item % 2 ? 'prayer' : 'song',
      track: idOf(index * ITEMS_IN_A_SERVICE + item),
    }));
    const latest = serviceSchema.parse({ title: `Sunday ${index}`, items });
    services.save({ id: `s${index}`, linkKey: `k${index}`, room: null, latest, good: latest, error: null });
  }
  database.close();
}

/** Asks for the playlist again and again while the lists are fetched, and gives the longest wait in ms. */
async function worstWait({ base }: Server, playlist: URL, paths: readonly string[]): Promise<number> {
  let isDone = false;
  const headers = { Authorization: `Bearer ${TOKEN}` };
  const fetchList = async (path: string): Promise<unknown> => {
    const answer = await fetch(`${base}/api${path}`, { headers });
    if (!answer.ok) throw new Error(await answer.text());
    return answer.arrayBuffer();
  };
  const refresh = Promise.all(paths.map(fetchList)).finally(() => {
    isDone = true;
  });
  let worst = 0;
  while (!isDone) {
    const began = performance.now();
    await (await fetch(playlist)).arrayBuffer();
    worst = Math.max(worst, performance.now() - began);
  }
  await refresh;
  return worst;
}

/** The stretches of 20 ms in which the publisher's steady tone is missing, once it has begun. */
function gapsIn(bytes: Uint8Array): number {
  const samples = new Int16Array(bytes.slice().buffer);
  const length = SAMPLE_RATE / 50;
  const sounding = Array.from({ length: Math.floor(samples.length / length) }, (_, index) =>
    samples.subarray(index * length, (index + 1) * length).some((value) => Math.abs(value) > 1000),
  );
  if (!sounding.includes(true)) throw new Error('The broadcast had no sound.');
  return sounding.slice(sounding.indexOf(true)).filter((isHeard) => !isHeard).length;
}

function measure(share: number, lists: readonly string[]): Promise<{ waits: number[]; gaps: number }> {
  return Scope.run(async (scope) => {
    const data = join(scope.folder(), 'data');
    fill(data, share);
    const server = await startServer(scope, { flags: ['--data', data] });
    await server.api('PATCH', '/rooms/main', { background: null });
    publish(scope, await film(scope, 'sine=440', 120), server.room.rtmpUrl);
    await until('the host is on', async () => (await server.api<{ hostOn: boolean }>('GET', '/rooms/main')).hostOn);
    const { hlsUrl } = server.room;
    const playlist = new URL((await (await fetch(hlsUrl)).text()).trim().split('\n').at(-1) ?? '', hlsUrl);
    const decode = ['-v', 'error', '-i', hlsUrl, '-t', String(HEARD_SECONDS), '-ac', '1', '-f', 's16le', '-'];
    const listening = execa(ffmpeg, decode, { encoding: 'buffer', stripFinalNewline: false });
    const waits: number[] = [];
    // The first few warm the code up, and are not counted.
    for (let count = -5; count < REFRESHES; count++) {
      await sleep(250);
      const wait = await worstWait(server, playlist, [...ALWAYS, ...lists]);
      if (count >= 0) waits.push(wait);
    }
    return { waits, gaps: gapsIn((await listening).stdout) };
  });
}

async function compare(lists: readonly string[]): Promise<Figures> {
  const [small, full] = [await measure(0.1, lists), await measure(1, lists)];
  return {
    'worst wait, ratio': Math.max(...full.waits) / Math.max(...small.waits),
    ms: Math.max(...full.waits),
    'in the median refresh, ratio': quantile(full.waits, 0.5) / quantile(small.waits, 0.5),
    'median ms': quantile(full.waits, 0.5),
    gaps: full.gaps,
  };
}

export function run(): Promise<void> {
  return runCases({
    studio: () => compare(['/tracks?limit=51', '/services?limit=51']),
    whole: () => compare(['/tracks', '/services']),
  });
}
