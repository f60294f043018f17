import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { findFfmpeg } from '../../src/ffmpeg/find.ts';
import { random } from '../../test/support/sound.ts';
import type { Scope } from '../support/scope.ts';
import type { Server } from '../support/server.ts';
import type { SmallDisk } from './disk.ts';
import { Host, hashOf } from './host.ts';
import { HERTZ, Listener } from './listener.ts';
import { Publisher } from './publisher.ts';
import { MOMENT_SECONDS, type Moment } from './silence.ts';
import type { Subject } from './subject.ts';
import { openUplink, type Uplink } from './uplink.ts';
import { until } from './wait.ts';
import { ROUND_OF_WORDS_SECONDS, wordsExpression } from './words.ts';

/** A service in progress, for faults to happen to. */
export interface Rig {
  subject: Subject;
  disk: SmallDisk | undefined;
  publisher: Publisher;
  uplink: Uplink;
  listener: Listener;
  host: Host;
  /** The ids of the background music, and of a song that is ready to be cued. */
  tracks: { music: string; song: string };
  /** What the music's file is called in the data folder. */
  musicFile: string;
  api: Server['api'];
  random(): number;
  /** Recoveries that go on while other faults happen. */
  underWay: Promise<unknown>[];
  /** Each ends a nuisance that lasts until the end of the round. */
  nuisances: (() => void)[];
  /** Waits for a seeded share of this long. A run that is not paced waits a tenth of that. */
  dawdle(maxSeconds: number): Promise<void>;
  /** Waits until the listener has over this many more seconds of sound in a row that are as `test` wants. */
  hear(what: string, seconds: number, test?: (moment: Moment) => boolean): Promise<void>;
}

/** A steady tone, which shows at any moment whether the voice is heard, and the words over it. */
const VOICE = `aevalsrc='0.125*sin(2*PI*${HERTZ.voice}*t)+${wordsExpression()}':s=48000`;
const SOURCES = {
  'music.wav': ['anoisesrc=r=8000:d=90:seed=1,lowpass=400,lowpass=400'],
  'song.wav': [`sine=${HERTZ.song}:r=8000:d=30`],
  'camera.flv': [
    `testsrc=s=160x90:r=10:d=${ROUND_OF_WORDS_SECONDS}[out0];${VOICE}:d=${ROUND_OF_WORDS_SECONDS}[out1]`,
    '-c:a',
    'aac',
    '-c:v',
    'libx264',
    '-g',
    '10',
  ],
};

/** A room with music, a camera and a recording, one listener, and a host at work in the library. */
export async function buildRig(
  scope: Scope,
  { subject, disk, seed, paced }: Pick<Rig, 'subject' | 'disk'> & { seed: number; paced: boolean },
): Promise<Rig> {
  const ffmpeg = await findFfmpeg();
  const folder = scope.folder();
  const making = Object.entries(SOURCES).map(([name, source]) =>
    execa(ffmpeg.path, ['-f', 'lavfi', '-i', ...source, join(folder, name)]),
  );
  await Promise.all([subject.start(), ...making]);
  // The address outlives each server.
  const { api, upload, base, room } = subject.server;
  const tracks = { music: await upload(join(folder, 'music.wav')), song: await upload(join(folder, 'song.wav')) };
  await api('PATCH', '/rooms/main', { background: tracks.music, video: true, videoHeights: [240] });
  await api('POST', '/rooms', { name: 'Chapel' });
  const service = (item: object): Promise<{ id: string }> => api('POST', '/services', { title: 'A', items: [item] });
  const [renamed, sung] = [
    await service({ kind: 'silence', seconds: 1 }),
    await service({ kind: 'song', track: tracks.song }),
  ];
  await until(
    'the song is compiled',
    async () => (await api<{ state: string }>('GET', `/services/${sung.id}`)).state === 'ready',
  );

  const uplink = await openUplink(scope, room.rtmpUrl);
  const publisher = new Publisher(ffmpeg, join(folder, 'camera.flv'), uplink.url);
  const listener = new Listener(ffmpeg, room.listenUrl);
  const host = new Host(base, random(seed + 1));
  scope.defer(() => Promise.all([publisher.kill(), listener.close(), host.close()]));
  publisher.start();
  host.start('/rooms/chapel', `/services/${renamed.id}`);

  const next = random(seed);
  return {
    ...{ subject, disk, publisher, uplink, listener, host, tracks, api },
    musicFile: hashOf(await readFile(join(folder, 'music.wav'))),
    random: next,
    underWay: [],
    nuisances: [],
    dawdle: (maxSeconds) => sleep(next() * maxSeconds * (paced ? 1000 : 100)),
    async hear(what, seconds, test = () => true) {
      const { moments } = listener;
      let [looked, inRow] = [moments.length, 0];
      await until(what, () => {
        for (const moment of moments.slice(looked)) {
          inRow = test(moment) ? inRow + 1 : 0;
          if (inRow * MOMENT_SECONDS > seconds) return true;
        }
        looked = moments.length;
        return false;
      });
    },
  };
}

export async function settle(rig: Rig): Promise<void> {
  await Promise.all(rig.underWay.splice(0));
}
