// What happens around the server, and to it.
import { connect, type Socket } from 'node:net';
import { TOKEN } from '../support/server.ts';
import { descriptors } from '../support/usage.ts';
import type { Fault } from './fault.ts';
import { noiseFile } from './host.ts';
import { COMPILE, catchAtWork, startCompile } from './process-faults.ts';
import { type Rig, settle } from './rig.ts';
import { until } from './wait.ts';

const DEAF_OF_EACH_KIND = 10;
/** The database's log keeps the room that it has once had. At 1,000 pages it starts over, and then needs no more. */
const MAX_EDITS_IN_LOG = 1000;
const UPGRADE = `Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${'A'.repeat(22)}==\r\n`;

const head = (method: string, path: string, more = ''): string =>
  `${method} ${path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${TOKEN}\r\n${more}\r\n`;

/** A client that says this, and never reads. */
function deafClient({ subject, nuisances }: Rig, text: string): Socket {
  const socket = connect(Number(new URL(subject.server.base).port), '127.0.0.1').on('error', () => {});
  nuisances.push(() => socket.destroy());
  socket.pause().write(text);
  return socket;
}

async function addDeafClients(rig: Rig): Promise<void> {
  const requests = [
    head('GET', '/r/main/socket', UPGRADE),
    head('GET', '/api/rooms/main/monitor', UPGRADE),
    head('GET', '/api/rooms/main/meters', UPGRADE),
    head('GET', '/r/main/live.mp3'),
    // More than the kernel's buffers will take off the server's hands.
    head('GET', `/api/tracks/${rig.tracks.music}/file`).repeat(8),
  ];
  for (const request of requests) for (let count = 0; count < DEAF_OF_EACH_KIND; count++) deafClient(rig, request);
  await rig.hear('the sound runs on', 1);
}

/** By an hour to a year. The server is given time to notice. */
async function stepClock(rig: Rig, direction: 1 | -1): Promise<void> {
  const stamp = async (): Promise<number> => {
    const track = await rig.host.upload(noiseFile(1, rig.random));
    return Date.parse((await rig.api<{ addedAt: string }>('GET', `/tracks/${track}`)).addedAt) / 1000;
  };
  const [before, seconds] = [await stamp(), direction * Math.round(3600 * 8760 ** rig.random())];
  await rig.subject.stepClock(seconds);
  if (Math.abs((await stamp()) - before - seconds) > 600) throw new Error('the server’s wall clock did not move');
  await rig.hear('the sound runs on', 1.5);
}

async function withFullDisk(rig: Rig, work: () => Promise<void>): Promise<void> {
  await settle(rig);
  const isRefused = async (): Promise<boolean> => {
    // Each time, as the server lets go of what it can.
    await rig.disk?.fill();
    return rig.api('PATCH', '/rooms/main', { name: `Room ${rig.random()}` }).then(
      () => false,
      (error: Error) => error.message.includes('The disk is full') || Promise.reject(error),
    );
  };
  for (let edits = 0; edits < MAX_EDITS_IN_LOG; edits++) if (await isRefused()) break;
  await work();
  await rig.disk?.free();
  if (!(await rig.host.upload(noiseFile(1, rig.random)))) throw new Error('with space again, an upload is refused');
}

async function restart(rig: Rig, signal: 'SIGTERM' | 'SIGKILL'): Promise<void> {
  const before = rig.listener.moments.at(-1)?.stream;
  await rig.subject.stop(signal);
  await rig.dawdle(8);
  await rig.subject.start();
  await rig.hear('a new stream is heard', 0.1, ({ stream }) => stream !== before);
}

async function killInMidWork(rig: Rig): Promise<void> {
  const { pid } = rig.subject.server;
  const form = '--x\r\nContent-Disposition: form-data; name="file"; filename="half.au"\r\n\r\n';
  const headers = 'Content-Type: multipart/form-data; boundary=x\r\nContent-Length: 9000000\r\n';
  await rig.host.paused(async () => {
    deafClient(rig, head('POST', '/api/tracks', headers) + form).write(noiseFile(10, rig.random));
    await until('the upload is arriving', () => descriptors(pid).some((file) => file.includes('/incoming/')));
  });
  const { done } = await catchAtWork(
    () => startCompile(rig),
    () => rig.subject.running(COMPILE)[0],
  );
  await restart(rig, 'SIGKILL');
  await done;
}

async function killAfterStep(rig: Rig): Promise<void> {
  const position = async (): Promise<number> =>
    (await rig.api<{ session: { position: number } | null }>('GET', '/rooms/chapel')).session?.position ?? -1;
  await rig.api('PUT', '/rooms/chapel/session', { track: rig.tracks.music });
  await stepClock(rig, rig.random() < 0.5 ? 1 : -1);
  const before = await until('the session is playing', async () => Math.max(0, await position()));
  await restart(rig, 'SIGKILL');
  if ((await position()) < before) throw new Error('the session did not go on from where it was');
  await rig.api('POST', '/rooms/chapel/end');
}

async function stallUplink(rig: Rig): Promise<void> {
  await rig.uplink.stalled(async () => {
    await rig.hear('the voice has gone', 1, ({ voice }) => !voice);
    await rig.dawdle(3);
  });
}

export const MACHINE_FAULTS: readonly Fault[] = [
  { name: 'the publisher’s link stalls', kind: 'source', inflict: stallUplink },
  { name: 'clients never read', kind: 'surroundings', inflict: addDeafClients },
  { name: 'the wall clock steps forward', kind: 'surroundings', inflict: (rig) => stepClock(rig, 1) },
  { name: 'the wall clock steps back', kind: 'surroundings', inflict: (rig) => stepClock(rig, -1) },
  {
    name: 'the disk fills',
    kind: 'surroundings',
    needsDisk: true,
    async inflict(rig) {
      await withFullDisk(rig, async () => {
        if (await rig.host.upload(noiseFile(600, rig.random))) throw new Error('the full disk took an upload');
        await Promise.all([rig.dawdle(15), rig.hear('the sound runs on', 1)]);
      });
    },
  },
  { name: 'the server is restarted', kind: 'restart', inflict: (rig) => restart(rig, 'SIGTERM') },
  { name: 'the server is killed in mid-compile and mid-upload', kind: 'restart', inflict: killInMidWork },
  { name: 'the server is killed after its clock was stepped', kind: 'restart', inflict: killAfterStep },
  {
    name: 'the server is killed on a full disk',
    kind: 'restart',
    needsDisk: true,
    inflict: (rig) => withFullDisk(rig, () => restart(rig, 'SIGKILL')),
  },
];
