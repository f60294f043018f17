import { execa } from 'execa';
import { decode, ffmpeg } from './media.ts';
import { levelOf, windows } from './sound.ts';

/** A lavfi source whose picture flashes white, and whose sound beeps, for the first 0.2 s of each second. */
export const flashAndBeep = (size, rate = 30) =>
  `color=gray:s=${size}:r=${rate},drawbox=c=white:t=fill:enable='lt(mod(t+0.001,1),0.2)'[out0];` +
  "aevalsrc='0.3*sin(2*PI*1000*t)*lt(mod(t,1),0.2)':s=48000[out1]";

/** An encoder as unlike ours as a church's may be. */
export const LONG_GOPS = [
  '-c:v',
  'libx264',
  '-preset',
  'superfast',
  '-g',
  '250',
  '-bf',
  '3',
  '-sc_threshold',
  '0',
  '-c:a',
  'aac',
];

export const textOf = async (url) => (await fetch(url)).text();
const bytesOf = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

/** The URL of each track's playlist, by its name. */
export async function tracksOf(hlsUrl) {
  const names = [...(await textOf(hlsUrl)).matchAll(/live\/(\w+)-\w+\.m3u8(?:\?back=\d+)?/g)];
  return Object.fromEntries(names.map(([uri, name]) => [name, new URL(uri, hlsUrl).href]));
}

export async function newestSequence(url) {
  // A loaded machine can take longer over the first segment than a request is held.
  let response = await fetch(url);
  while (response.status === 503) response = await fetch(url);
  return Number([...(await response.text()).matchAll(/-(\d+)\.m4s\n/g)].at(-1)[1]);
}

/** Whole segments with their initialisation, as one MP4, waiting for those still to come. */
export async function record(url, first, count) {
  const pieces = [await bytesOf(url.replace('.m3u8', '.mp4'))];
  for (let sequence = first; sequence < first + count; sequence++) {
    await textOf(`${url}?_HLS_msn=${sequence}`);
    pieces.push(await bytesOf(url.replace('.m3u8', `-${sequence}.m4s`)));
  }
  return Buffer.concat(pieces);
}

/** Each frame's brightness along its middle row, in 32 steps. Anything that the decoder complains of is an error. */
export async function framesOf(mp4) {
  const args = [
    '-v',
    'warning',
    '-i',
    'pipe:0',
    '-vf',
    'setpts=PTS-STARTPTS,fps=30,crop=iw:2,scale=32:1:flags=area,setsar=1',
    '-pix_fmt',
    'gray',
  ];
  const { stdout, stderr } = await execa(ffmpeg.path, [...args, '-f', 'rawvideo', 'pipe:1'], {
    input: mp4,
    encoding: 'buffer',
    stripFinalNewline: false,
  });
  if (stderr.length > 0) throw new Error(Buffer.from(stderr).toString());
  return Array.from({ length: stdout.length / 32 }, (_, index) => stdout.subarray(32 * index, 32 * index + 32));
}

/** The camera's test picture is even across its middle; the slate's candle is not. */
export const isCamera = (row) => row[16] > 100 && Math.abs(row[13] - row[16]) < 8;

/** For each flash in a recording, the milliseconds by which it follows the nearest beep. */
export async function lipSync(video, audio) {
  const onsets = (isOn, step) => isOn.flatMap((on, i) => (i > 0 && on && isOn[i - 1] === false ? i * step : []));
  const flashes = onsets(
    (await framesOf(video)).map((row) => (isCamera(row) ? row[16] > 200 : undefined)),
    1000 / 30,
  );
  const beeps = onsets(
    windows(await decode(audio), 0.002, levelOf).map((level) => level > -35),
    2,
  );
  return flashes.flatMap((flash) => beeps.map((beep) => flash - beep).filter((gap) => Math.abs(gap) < 500));
}
