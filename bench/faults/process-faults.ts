// The publisher and each of the server's ffmpegs, killed and frozen.
import { codeOf } from '../../src/base/errors.ts';
import { DECODER, MIXER } from '../../test/support/processes.ts';
import { commandOf, isStopped } from '../support/usage.ts';
import type { Fault } from './fault.ts';
import { noiseFile } from './host.ts';
import type { Rig } from './rig.ts';
import { until } from './wait.ts';

type Signal = 'SIGKILL' | 'SIGSTOP';

interface Job {
  done: Promise<unknown>;
}

const CAMERA = /ffmpeg.*prev_selected_t/;
const SONG = /ffmpeg.*-f aac -i pipe/;
const IMPORT = /ffmpeg.*files\/incoming\//;
export const COMPILE = /ffmpeg.*-flush_packets 0 -c:a aac/;
/** With the wait after any strike, long enough for the music to have crossed over to its new decoder. */
const CROSSING_SECONDS = 1.6;

/** Signals one of the server's own processes, if there is such a one just now. */
function strike({ subject }: Rig, pattern: RegExp, signal: Signal): number | undefined {
  const pid = subject.running(pattern).find((running) => !isStopped(running));
  try {
    return pid && process.kill(pid, signal) ? pid : undefined;
  } catch (error) {
    if (codeOf(error) === 'ESRCH') return undefined;
    throw error;
  }
}

const ended = (pid: number): Promise<unknown> => until('the server ends that ffmpeg', () => commandOf(pid) === '');

async function strikeAndWait(rig: Rig, pattern: RegExp, signal: Signal): Promise<void> {
  await ended(await until('that ffmpeg runs', () => strike(rig, pattern, signal)));
  // What was on its way to the listener says nothing of the recovery.
  await rig.hear('the sound runs on', 0.8);
}

/** Saves a service that no cache has. `done` resolves once it has compiled, and has been deleted again. */
export async function startCompile({ api, tracks, random }: Rig): Promise<Job> {
  const items = [{ kind: 'song', track: tracks.song, gain: -random(), trim: { end: 10 } }];
  const { id } = await api<{ id: string }>('POST', '/services', { title: 'New', items });
  async function finish(): Promise<void> {
    const { state } = await until('the service has compiled', async () => {
      // The server may be restarting.
      const service = await api<{ state: string }>('GET', `/services/${id}`).catch(() => undefined);
      return service?.state !== 'compiling' && service;
    });
    if (state !== 'ready') throw new Error('the service failed to compile');
    await api('DELETE', `/services/${id}`).catch(() => {});
  }
  return { done: finish() };
}

/** The upload may be refused, but it must be answered. */
async function startImport({ host, random }: Rig): Promise<Job> {
  return { done: host.upload(noiseFile(180, random)).then((id) => (id ? host.delete(id) : undefined)) };
}

/** Starts a job and finds its ffmpeg at work, or starts another if it was over too soon. */
export async function catchAtWork(
  start: () => Promise<Job>,
  find: () => number | undefined,
): Promise<Job & { pid: number }> {
  return until('a job is caught at work', async () => {
    const { done } = await start();
    let isOver = false;
    const note = (): void => {
      isOver = true;
    };
    done.then(note, note);
    const pid = await until('its ffmpeg runs', () => find() ?? isOver);
    return pid === true ? done.then(() => undefined) : { pid, done };
  });
}

/** With the voice muted, so that it cannot cover a gap in the music. */
async function inMusicAlone(rig: Rig, work: () => Promise<void>): Promise<void> {
  await rig.api('PATCH', '/rooms/main/desk', { voice: { muted: true } });
  // A mute waits behind any backlog in the voice.
  await rig.hear('the voice is muted', 0.2, ({ voice }) => !voice);
  await work();
  await rig.api('PATCH', '/rooms/main/desk', { voice: { muted: false } });
}

async function strikeJob(rig: Rig, start: (rig: Rig) => Promise<Job>, pattern: RegExp, signal: Signal): Promise<void> {
  const { pid, done } = await rig.host.paused(() =>
    catchAtWork(
      () => start(rig),
      () => strike(rig, pattern, signal),
    ),
  );
  const recovered = Promise.all([done, ended(pid)]);
  recovered.catch(() => {});
  // The server gives a job some time before it takes it for frozen.
  if (signal === 'SIGSTOP') rig.underWay.push(recovered);
  else await recovered;
}

type Victim = [
  name: string,
  kind: Fault['kind'],
  inflict: (rig: Rig, signal: Signal) => Promise<void>,
  words?: Partial<Record<Signal, Fault['words']>>,
];

const MUTED = { SIGSTOP: 'uncounted', SIGKILL: 'uncounted' } as const;
/** The sound that was inside an ffmpeg goes with it. */
const IN_THE_VOICE_PATH = { SIGSTOP: 'mayBeLost', SIGKILL: 'mayBeLost' } as const;

const VICTIMS: readonly Victim[] = [
  ['a compile’s encoder', 'surroundings', (rig, signal) => strikeJob(rig, startCompile, COMPILE, signal)],
  ['an import’s decoder', 'surroundings', (rig, signal) => strikeJob(rig, startImport, IMPORT, signal)],
  [
    'the publisher',
    'source',
    async (rig, signal) => {
      if (signal === 'SIGKILL') await rig.publisher.kill();
      else rig.publisher.signal(signal);
      await rig.hear('the voice has gone', 0.5, ({ voice }) => !voice);
      await rig.dawdle(6);
      if (signal === 'SIGKILL') rig.publisher.start();
      else rig.publisher.signal('SIGCONT');
    },
    { SIGKILL: 'uncounted' },
  ],
  ['the publisher’s decoder', 'source', (rig, signal) => strikeAndWait(rig, DECODER, signal), IN_THE_VOICE_PATH],
  ['the mixing encoder', 'encoder', (rig, signal) => strikeAndWait(rig, MIXER, signal), IN_THE_VOICE_PATH],
  [
    'the picture’s encoder',
    'source',
    async (rig, signal) => {
      // A machine that is too busy for the picture runs no encoder for it, and says so.
      const isShed = async (): Promise<boolean> =>
        (await rig.api<{ videoWarning: string | null }>('GET', '/rooms/main')).videoWarning !== null;
      const pid = await until('the picture is encoded', async () => strike(rig, CAMERA, signal) ?? (await isShed()));
      if (pid !== true) await ended(pid);
      await until('the picture is encoded again', () => rig.subject.running(CAMERA).length > 0 || isShed());
    },
  ],
  [
    'the music’s decoder',
    'source',
    (rig, signal) =>
      inMusicAlone(rig, async () => {
        const decoder = new RegExp(`ffmpeg.*${rig.musicFile}`);
        // Music whose decoder was struck while it loaded has given way to the pad.
        for (const background of rig.subject.running(decoder).length > 0 ? [] : ['default', rig.tracks.music]) {
          await rig.api('PATCH', '/rooms/main', { background });
        }
        await strikeAndWait(rig, decoder, signal);
        await rig.hear('the music runs on', CROSSING_SECONDS);
      }),
    MUTED,
  ],
  [
    'a cued song’s decoder',
    'source',
    (rig, signal) =>
      inMusicAlone(rig, async () => {
        await rig.api('PUT', '/rooms/main/cue', { track: rig.tracks.song });
        await rig.hear('the song is heard', 0.5, ({ song }) => song);
        await strikeAndWait(rig, SONG, signal);
        await rig.api('DELETE', '/rooms/main/cue');
        await rig.hear('the music is back', 0.5, ({ song, sounding }) => sounding && !song);
      }),
    MUTED,
  ],
];

export const PROCESS_FAULTS: readonly Fault[] = VICTIMS.flatMap(([victim, kind, inflict, words]) => [
  { name: `${victim} freezes`, kind, words: words?.SIGSTOP, inflict: (rig: Rig) => inflict(rig, 'SIGSTOP') },
  { name: `${victim} is killed`, kind, words: words?.SIGKILL, inflict: (rig: Rig) => inflict(rig, 'SIGKILL') },
]);
