// What six guests cost, beside a host alone: the CPU of the server and all of its ffmpegs.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { WebSocket } from 'ws';
import type { DeskJson } from '../src/contract/answers/rooms.ts';
import { writePieceLabel } from '../src/contract/microphone-socket.ts';
import { findFfmpeg } from '../src/ffmpeg/find.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { type Server, startServer, TOKEN } from './support/server.ts';
import { cpuShare, megabytes } from './support/usage.ts';

const GUESTS = 6;
const WARM_UP_SECONDS = 12;
const SECONDS = 25;
const RECORDING_SECONDS = 60;
/** Chromium's recorder gives one Opus packet of this length at a time. */
const PIECE_MS = 60;
const { path: ffmpeg } = await findFfmpeg();

/** Unbroken speech as the studio records it. Its bitrate is constant, so equal pieces of it last equally long. */
async function recordSpeech(): Promise<Uint8Array> {
  const input = ['-f', 'lavfi', '-i', `anoisesrc=c=pink:r=48000:d=${RECORDING_SECONDS},tremolo=3:0.9`];
  const opus = ['-c:a', 'libopus', '-b:a', '48k', '-vbr', 'off', '-frame_duration', String(PIECE_MS)];
  return (await execa(ffmpeg, [...input, ...opus, '-f', 'webm', 'pipe:1'], { encoding: 'buffer' })).stdout;
}

async function connect(scope: Scope, { base }: Server, path: string): Promise<WebSocket> {
  const headers = { Authorization: `Bearer ${TOKEN}` };
  const socket = new WebSocket(`${base.replace('http', 'ws')}/api/rooms/main${path}`, { headers });
  scope.defer(() => socket.terminate());
  await once(socket, 'open');
  return socket;
}

function sendInRealTime(scope: Scope, socket: WebSocket, recording: Uint8Array): void {
  const pieceBytes = Math.round((recording.length * PIECE_MS) / 1000 / RECORDING_SECONDS);
  const startedAt = performance.now();
  let sent = 0;
  const timer = setInterval(() => {
    while (sent < (performance.now() - startedAt) / PIECE_MS) {
      const piece = recording.subarray(sent * pieceBytes, ++sent * pieceBytes);
      const label = writePieceLabel({ number: sent, kind: sent > 1 ? 'next' : 'first', isMusic: false, capturedAt: 0 });
      socket.send(Buffer.concat([Buffer.from(label), piece]));
    }
  }, PIECE_MS);
  scope.defer(() => clearInterval(timer));
}

/** A host with the desk open and headphones on, and guests who all speak at once and each have a monitor. */
async function startRoom(scope: Scope, recording: Uint8Array, guests: number): Promise<Server> {
  const server = await startServer(scope);
  await connect(scope, server, '/meters');
  for (let seat = 0; seat <= guests; seat++) {
    const [folder, query] = seat === 0 ? ['', ''] : ['/guest', `guest=${seat}`];
    sendInRealTime(
      scope,
      await connect(scope, server, `${folder}/microphone/resumable?format=webm&${query}`),
      recording,
    );
    await connect(scope, server, `${folder}/monitor?${query}`);
  }
  return server;
}

/** They run side by side, so that the machine's noise falls on both. */
function compare(): Promise<Figures> {
  return Scope.run(async (scope) => {
    const recording = await recordSpeech();
    const alone = await startRoom(scope, recording, 0);
    const circle = await startRoom(scope, recording, GUESTS);
    await sleep(WARM_UP_SECONDS * 1000);
    const [ofAlone, ofCircle] = await Promise.all([cpuShare(alone.pid, SECONDS), cpuShare(circle.pid, SECONDS)]);
    const desk = await circle.api<DeskJson>('GET', '/rooms/main/desk');
    const heard = desk.guests.filter(({ peak }) => peak > 0.01).length;
    if (heard < GUESTS) throw new Error(`Only ${heard} of ${GUESTS} guests were being heard.`);
    return {
      'CPU ratio to a host alone': ofCircle / ofAlone,
      '% of a core': ofCircle,
      '% alone': ofAlone,
      MB: megabytes(circle.pid),
      'MB alone': megabytes(alone.pid),
    };
  });
}

export function run(): Promise<void> {
  return runCases({ six: compare });
}
