import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { startLibraryServer } from './library-server.ts';
import { decode, ffmpeg, generate, scratch } from './media.ts';
import { watchProcesses } from './processes.ts';

/** A 48 kHz stereo WAV of floats, which decodes to exactly these samples. */
export function writeWav(path, pcm) {
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  header.writeUInt32LE(36 + pcm.byteLength, 4);
  for (const [i, value] of [16, 0x20003, 48_000, 384_000, 0x200008].entries()) header.writeUInt32LE(value, 16 + 4 * i);
  header.writeUInt32LE(pcm.byteLength, 40);
  writeFileSync(path, Buffer.concat([header, Buffer.from(pcm.buffer, pcm.byteOffset, pcm.byteLength)]));
  return path;
}

/** The processes that start from now until the test ends. */
export function processesInTest() {
  const processes = watchProcesses();
  onTestFinished(processes.stop);
  return processes;
}

/** A server that is closed when the test ends, with short ways to fill it. */
export async function serverInTest(options = {}, path = scratch()) {
  const server = await startLibraryServer(path, ffmpeg, options);
  onTestFinished(server.close);
  const files = scratch();
  const save = async (items, settings = {}, id = undefined) => {
    const body = { title: 'Evensong', items, ...settings };
    return (await server.call(id ? 'PUT' : 'POST', id ? `/api/services/${id}` : '/api/services', body)).body;
  };
  return {
    ...server,
    save,
    compile: async (items, settings = {}, id = undefined) => server.settled(await save(items, settings, id)),
    /** Imports samples, or an ffmpeg source such as `sine=440:d=2`, and gives the track's id. */
    async add(title, sound) {
      const path = join(files, `${title}.wav`);
      const file = typeof sound === 'string' ? await generate(path, sound) : writeWav(path, sound);
      return (await server.library.importFile(file)).id;
    },
  };
}

/** Uploads a tone to a whole server, and gives the track's id. */
export async function addTone({ upload }, title, hertz, seconds = 1) {
  return (await upload(await generate(join(scratch(), `${title}.wav`), `sine=${hertz}:d=${seconds}:r=8000`))).id;
}

export const song = (track, settings = {}) => ({ kind: 'song', track, ...settings });
export const prayer = (track, settings = {}) => ({ kind: 'prayer', track, ...settings });

export const hear = async (programme, first = 0, count = programme.frames) =>
  decode(Buffer.concat(await programme.read(first, count)));

/** What ffmpeg says about a file: its tags, chapters and streams, and whatever `filter` reports. */
export async function describeFile(path, filter = 'anull') {
  return (await execa(ffmpeg.path, ['-hide_banner', '-nostats', '-i', path, '-af', filter, '-f', 'null', '-'])).stderr;
}

/** In LUFS, by ffmpeg's meter, which shares no code with ours. */
export async function loudnessOf(pcm) {
  const report = await describeFile(writeWav(join(scratch(), 'sound.wav'), pcm), 'ebur128');
  return Number(/Integrated loudness:\s+I:\s+(\S+)/.exec(report)?.[1]);
}
