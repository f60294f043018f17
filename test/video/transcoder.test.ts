import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { VIDEO_TAG } from '../../src/ffmpeg/flv-tags.ts';
import { runFfmpeg } from '../../src/ffmpeg/process.ts';
import { tagsIn } from '../../src/ingest/flv.ts';
import { h264Arguments, RENDITIONS } from '../../src/video/rendition.ts';
import { Transcoder } from '../../src/video/transcoder.ts';
import { ffmpeg, generate, scratch } from '../support/media.ts';

const FLV_HEADER_BYTES = 13;
const AVC_HEADER_BYTES = 5;
const videoIn = (file) =>
  tagsIn(readFileSync(file).subarray(FLV_HEADER_BYTES)).filter(({ type }) => type === VIDEO_TAG);

test('an interlaced picture comes out without combs', async () => {
  const rendition = RENDITIONS[240];
  const bar = "color=black:s=426x240:r=50:d=1[a];color=white:s=40x240:r=50:d=1[b];[a][b]overlay=x='40+n*8'";
  const interlaced = ['-c:v', 'libx264', '-preset', 'superfast', '-bf', '0', '-flags', '+ildct+ilme'];
  const camera = await generate(join(scratch(), 'a.flv'), `${bar},interlace=lowpass=0`, ...interlaced);
  const frames = [];
  const onFrame = (_, frame) => frames.push(frame);
  const transcoder = new Transcoder({ ffmpeg, renditions: [rendition], from: 0, stride: 1, onFrame });
  onTestFinished(() => transcoder.close());
  for (const { milliseconds, body } of videoIn(camera)) transcoder.write({ time: milliseconds / 1000, body });
  await expect.poll(() => frames.length).toBeGreaterThan(12);

  // Every stream of one rendition has the same parameter sets, so those of any other will decode these frames.
  const other = await generate(join(scratch(), 'b.flv'), 'color=s=426x240:r=30:d=0.1', ...h264Arguments(rendition));
  const avcC = videoIn(other)[0].body.subarray(AVC_HEADER_BYTES);
  const sequenceEnd = 8 + avcC.readUInt16BE(6);
  const units = [avcC.subarray(8, sequenceEnd), avcC.subarray(sequenceEnd + 3)];
  for (const { data } of frames.slice(0, 12)) {
    for (let at = 0; at < data.length; at += 4 + data.readUInt32BE(at)) {
      units.push(data.subarray(at + 4, at + 4 + data.readUInt32BE(at)));
    }
  }
  const stream = Buffer.concat(units.flatMap((unit) => [Buffer.of(0, 0, 1), unit]));
  const gray = await runFfmpeg(ffmpeg, ['-f', 'h264', '-i', '-', '-pix_fmt', 'gray', '-f', 'rawvideo', '-'], stream);
  const last = gray.subarray(-426 * 240);
  expect(last.filter((value) => value > 200).length).toBeGreaterThan(30 * 240);
  expect(last.filter((value, index) => Math.abs(value - last[index - 426]) > 60).length).toBeLessThan(100);
});
