import { expect, test } from 'vitest';
import { quantile } from '../../src/base/math.ts';
import { decode } from '../support/media.ts';
import { childrenOf, SERVER_FFMPEG } from '../support/processes.ts';
import { publish, serve } from '../support/server.ts';
import { peakOf, secondsOf } from '../support/sound.ts';
import {
  flashAndBeep,
  framesOf,
  isCamera,
  LONG_GOPS,
  lipSync,
  newestSequence,
  record,
  textOf,
  tracksOf,
} from '../support/video.ts';

const TRANSCODER = /ffmpeg.*-copyts/;
const PATIENT = { timeout: 60_000 };

async function videoRoom(settings = {}) {
  const server = await serve();
  const changes = { video: true, videoHeights: [240], background: null, recording: false, ...settings };
  const room = (await server.api('PATCH', '/rooms/main', changes)).body;
  return { ...server, ...room, room: server.room };
}

/** The last frame of the next whole segment. */
const nextFrame = async (url) => (await framesOf(await record(url, (await newestSequence(url)) + 1, 1))).at(-1);

test('the picture is in step with the sound, and letterboxed after a reconnect in portrait, and there to go back to', async () => {
  const { rtmpUrl, hlsUrl, room, api } = await videoRoom();
  let publisher = publish(rtmpUrl, flashAndBeep('320x180'), ...LONG_GOPS);
  await expect.poll(room).toMatchObject({ hostOn: true });
  const { audio, '240p': video } = await tracksOf(hlsUrl);
  const first = await newestSequence(video);
  // The slate fills the first segments, and the time that is gone back to below must come after them.
  await expect.poll(async () => isCamera(await nextFrame(video)), PATIENT).toBe(true);
  const typicalGap = async () => {
    const from = (await newestSequence(video)) + 1;
    const gaps = await lipSync(...(await Promise.all([record(video, from, 2), record(audio, from, 2)])));
    return Math.abs(quantile(gaps, 0.5));
  };
  await expect.poll(typicalGap, PATIENT).toBeLessThan(40);

  const wideAt = Date.now() - 4000;
  publisher.kill();
  await expect.poll(room).toMatchObject({ hostOn: false });
  expect(isCamera(await nextFrame(video))).toBe(false);
  publisher = publish(rtmpUrl, flashAndBeep('180x320', 25), ...LONG_GOPS, '-pix_fmt', 'yuv444p');
  await expect.poll(typicalGap, PATIENT).toBeLessThan(40);
  const newestFrame = async () => (await framesOf(await record(video, await newestSequence(video), 1))).at(-1);
  const litColumns = async () => (await newestFrame()).filter((value) => value > 100).length;
  await expect.poll(litColumns, PATIENT).toBe(10);

  // A player that goes back gets the first camera's wide picture again, and the sound of the same segments.
  const past = await tracksOf(`${hlsUrl}?from=${(Date.now() - wideAt) / 1000}`);
  const [start, soundStart] = await Promise.all(
    [past['240p'], past.audio].map(async (url) => (await newestSequence(url)) - 2),
  );
  expect([Math.abs(start - soundStart) <= 1, start + 2 < (await newestSequence(video))]).toEqual([true, true]);
  const [pastVideo, pastAudio] = await Promise.all([record(video, start, 2), record(audio, start, 2)]);
  expect((await framesOf(pastVideo)).some((row) => row.every((value) => value > 100))).toBe(true);
  expect(peakOf(await decode(pastAudio))).toBeGreaterThan(-25);

  // Camera, slate and the changes between them: each segment decodes alone, to all its frames.
  const last = await newestSequence(video);
  for (let sequence = Math.max(first, last - 25); sequence <= last; sequence++) {
    expect((await framesOf(await record(video, sequence, 1))).length).toBeGreaterThanOrEqual(61);
  }
  await api('POST', '/rooms/main/end');
  expect(await textOf(video)).toMatch(/^(?![\s\S]*DISCONTINUITY\n)[\s\S]*ENDLIST/);
  expect(await childrenOf(SERVER_FFMPEG)).toEqual([]);
}, 240_000);

test.each(['SIGKILL', 'SIGSTOP'])(
  'after %s, the video encoder is replaced with no wait for a key frame',
  async (signal) => {
    const { rtmpUrl, hlsUrl, room } = await videoRoom();
    publish(rtmpUrl, flashAndBeep('320x180'), ...LONG_GOPS, '-g', '9999');
    await expect.poll(room).toMatchObject({ hostOn: true });
    const { '240p': video } = await tracksOf(hlsUrl);
    const showsCamera = async () => isCamera(await nextFrame(video));
    await expect.poll(showsCamera, PATIENT).toBe(true);
    const [[first], others] = [await childrenOf(TRANSCODER), await childrenOf(/alimiter/)];
    process.kill(first, signal);
    await expect.poll(() => childrenOf(TRANSCODER)).toEqual([expect.toSatisfy((pid) => pid !== first)]);
    await expect.poll(showsCamera, PATIENT).toBe(true);
    expect(await childrenOf(/alimiter/)).toEqual(others);
  },
);

test('the multivariant playlist tells the truth of every track, with the slate for a host who sends only sound', async () => {
  const { rtmpUrl, hlsUrl, stillUrl, room } = await videoRoom({ videoHeights: [360, 720], lowBitrateAudio: true });
  publish(rtmpUrl, 'anoisesrc=c=pink');
  await expect.poll(room).toMatchObject({ hostOn: true });
  const all = await textOf(hlsUrl);
  const soundUrl = new URL(/live\/audio-\w+\.m3u8/.exec(all)[0].replace('audio', 'sound'), hlsUrl);
  const both = all + (await textOf(soundUrl));
  const variants = [...both.matchAll(/BANDWIDTH=(\d+),CODECS="(.*?)"(.*)\n(?:live\/)?(\w+)/g)];
  expect(variants.map(([, , , rest, name]) => name + rest)).toEqual([
    '720p,RESOLUTION=1280x720,FRAME-RATE=30.000,AUDIO="sound"',
    '360p,RESOLUTION=640x360,FRAME-RATE=30.000,AUDIO="sound"',
    'audio',
    'low',
  ]);
  const tracks = { ...(await tracksOf(hlsUrl)), low: new URL(/low-\S+/.exec(both)[0], soundUrl).href };
  const segments = await Promise.all(
    variants.map(async ([, , , , name]) => record(tracks[name], (await newestSequence(tracks[name])) + 1, 1)),
  );
  for (const [index, [, bandwidth, codecs, isVideo, name]] of variants.entries()) {
    const mp4 = segments[index];
    const avcC = mp4.indexOf('avcC');
    expect(codecs).toBe(`${isVideo && `avc1.${mp4.toString('hex', avcC + 5, avcC + 8)},`}mp4a.40.2`);
    expect((8 * (mp4.length - mp4.indexOf('moof'))) / (64 / 30)).toBeLessThan(Number(bandwidth));
    expect(isVideo ? (await framesOf(mp4)).length / 30 : secondsOf(await decode(mp4))).toBeCloseTo(64 / 30, 3);
    expect((await textOf(tracks[name])).match(/RENDITION-REPORT/g)).toHaveLength(3);
  }
  expect(await childrenOf(TRANSCODER)).toEqual([]);
  const still = Buffer.from(await (await fetch(stillUrl)).arrayBuffer());
  const frame = still.indexOf(Buffer.of(0xff, 0xc0));
  expect([still.readUInt16BE(frame + 7), still.readUInt16BE(frame + 5)]).toEqual([1280, 720]);
});

test('a picture that cannot be decoded leaves the sound running, and the host is told why', async () => {
  const { rooms, room, hlsUrl, rtmpUrl } = await videoRoom();
  publish(rtmpUrl, 'sine');
  await expect.poll(room).toMatchObject({ hostOn: true });
  // Key frames of Enhanced RTMP that claim to be AV1, and hold nothing.
  const body = Buffer.concat([Buffer.from('\x91av01', 'latin1'), Buffer.alloc(200)]);
  const warning = () => {
    rooms.main.broadcast.picture.see({ time: performance.now() / 1000, body });
    return rooms.main.broadcast.picture.warning;
  };
  await expect.poll(warning, PATIENT).toMatch(/cannot decode.*AV1.*H\.264/);
  expect((await room()).videoWarning).toContain('AV1');
  const { audio } = await tracksOf(hlsUrl);
  expect(peakOf(await decode(await record(audio, (await newestSequence(audio)) + 1, 2)))).toBeGreaterThan(-25);
});

test('a room without video starts nothing for a picture, and still has a preview', async () => {
  const { rtmpUrl, hlsUrl, stillUrl, listenUrl, room } = await videoRoom({ video: false });
  publish(rtmpUrl, flashAndBeep('320x180'), ...LONG_GOPS);
  await expect.poll(room).toMatchObject({ hostOn: true });
  const { audio, ...others } = await tracksOf(hlsUrl);
  await textOf(`${audio}?_HLS_msn=1`);
  expect([others, await childrenOf(/nostdin.*libx264/)]).toEqual([{}, []]);
  expect(await textOf(listenUrl)).toContain(`<meta property="og:image" content="${stillUrl}">`);
  expect((await fetch(stillUrl)).headers.get('content-type')).toBe('image/jpeg');
});

test('a new format takes effect at once for waiting music, and only next time for a host’s broadcast', async () => {
  const { api, rooms, hlsUrl } = await videoRoom({ video: false, background: 'default' });
  await tracksOf(hlsUrl);
  await api('PATCH', '/rooms/main', { video: true });
  expect(Object.keys(await tracksOf(hlsUrl))).toEqual(['audio', '240p']);
  rooms.main.admit({ description: 'test', lastHeardAt: Number.POSITIVE_INFINITY, close: async () => {} });
  await api('PATCH', '/rooms/main', { video: false });
  expect(Object.keys(await tracksOf(hlsUrl))).toEqual(['audio', '240p']);
});
