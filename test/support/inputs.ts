import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { listen } from '../../src/server/network.ts';
import { decode, ffmpeg, generate, scratch } from './media.ts';
import { runProgram } from './programs.ts';
import { serve } from './server.ts';
import { toneLevel, windows } from './sound.ts';
import { framesOf, isCamera, newestSequence, record, tracksOf } from './video.ts';

/** A real ffmpeg that sends a lavfi source in real time. */
export const send = (source, ...output) =>
  runProgram(ffmpeg.path, ['-v', 'error', '-re', '-f', 'lavfi', '-i', source, ...output]);

export const H264 = ['-c:v', 'libx264', '-preset', 'ultrafast', '-g', '30', '-pix_fmt', 'yuv420p'];
export const pictureAndTone = (hertz) => `color=gray:s=160x90:r=30[out0];sine=${hertz}:r=48000[out1]`;
export const VIDEO_ROOM = { video: true, videoHeights: [360] };

/** A server whose rooms have no music, so that whatever is heard in them has come in. */
export async function church(settings = {}) {
  const server = await serve(settings);
  async function newRoom(changes = {}) {
    const room = (await server.api('POST', '/rooms', { name: 'Hall', background: null, recording: false, ...changes }))
      .body;
    const path = `/rooms/${room.id}`;
    const call = async (method, rest, body?) => (await server.api(method, path + rest, body)).body;
    async function latest(track, segments) {
      const url = (await tracksOf(room.hlsUrl))[track];
      return record(url, await newestSequence(url), segments);
    }
    /** For how many seconds on end a tone sounds, in the newest segment and the next. */
    async function unbroken(hertz) {
      const marks = windows(await decode(await latest('audio', 2)), 0.05, (pcm) => Number(toneLevel(pcm, hertz) > -30));
      return (
        0.05 *
        Math.max(
          ...marks
            .join('')
            .split('0')
            .map(({ length }) => length),
        )
      );
    }
    const cameraFrames = async () => (await framesOf(await latest('360p', 2))).filter(isCamera).length;
    const patiently = { timeout: 150_000 };
    return {
      ...room,
      ...(await call('GET', '/inputs')),
      path,
      call,
      pulled: async () => (await call('GET', '/inputs')).pull,
      source: async () => (await call('GET', '/desk')).sources?.voice,
      title: () => server.rooms.get(room.id).view().playing?.titles.at(-1)?.text,
      /** For longer than any sender's lumps, so that gaps between them would show. */
      hears: (hertz) =>
        expect.poll(() => unbroken(hertz), { ...patiently, message: `${hertz} Hz` }).toBeGreaterThan(1.6),
      shows: () => expect.poll(cameraFrames, patiently).toBeGreaterThan(30),
    };
  }
  return { ...server, newRoom };
}

export const basic = (password) => `Basic ${btoa(`source:${password}`)}`;

/** A connection that sends bytes as they are; text is Latin-1. `answer()` is what has come back so far. */
export function rawClient(port, ...pieces) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  let answer = '';
  socket.on('data', (bytes) => {
    answer += bytes;
  });
  socket.write(Buffer.concat(pieces.map((piece) => Buffer.from(piece, 'latin1'))));
  return { socket, answer: () => answer };
}

/** Starts a server on loopback, and counts its connections. */
export async function origin(server) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { host: `127.0.0.1:${await listen(server, '127.0.0.1', 0, '')}`, sockets };
}

export const site = (answer) => origin(createServer(answer));

/** An endless stream, as far as a test lasts. */
export async function radio(hertz) {
  const sound = readFileSync(
    await generate(join(scratch(), 'a.mp3'), `sine=${hertz}:d=120`, '-compression_level', '9'),
  );
  return site((_, response) => response.write(sound));
}
