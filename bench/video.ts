// What the picture costs beside a plain transcode, and how well it keeps to the sound.
import { setTimeout as sleep } from 'node:timers/promises';
import { flashAndBeep, LONG_GOPS, lipSync, newestSequence, record, tracksOf } from '../test/support/video.ts';
import { hearOut, NOISE, seatAudience } from './ear/audience.ts';
import { listeningFfmpeg } from './support/baseline.ts';
import { ffmpeg, film, publish } from './support/publisher.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { startServer } from './support/server.ts';
import { cpuShare } from './support/usage.ts';

const AS_OBS_SENDS = ['-pix_fmt', 'yuv420p', '-colorspace', 'bt709'];

/** One after the other, as the two together would fill two cores. The room's share includes its whole sound mix. */
async function cost(outer: Scope): Promise<Figures> {
  const path = await film(outer, 'testsrc2=s=1280x720:r=30[out0];anoisesrc=c=pink[out1]', 24, LONG_GOPS);
  const ours = await Scope.run(async (scope) => {
    const { api, room, pid } = await startServer(scope);
    await api('PATCH', '/rooms/main', { video: true, videoHeights: [720] });
    publish(scope, path, room.rtmpUrl);
    await sleep(8000);
    const share = await cpuShare(pid, 15);
    const { videoWarning } = await api<{ videoWarning: string | null }>('GET', '/rooms/main');
    if (videoWarning) throw new Error(videoWarning);
    return share;
  });
  const plain = await Scope.run(async (scope) => {
    const x264 =
      '-c:v libx264 -preset veryfast -tune zerolatency -profile:v main -crf 23 -maxrate 2M -bufsize 1M -g 64 -aac_coder fast';
    const { pid, rtmpUrl } = await listeningFfmpeg(scope, ffmpeg, x264.split(' '));
    publish(scope, path, rtmpUrl);
    await sleep(8000);
    return cpuShare(pid, 15);
  });
  return { 'CPU ratio': ours / plain, '% of a core': ours, 'baseline % of a core': plain };
}

/** The worst gap between a flash and its beep: at the start, after a reconnect, and after `seconds` 0.1% fast. */
async function lips(scope: Scope, seconds: number): Promise<Figures> {
  const films = [
    await film(scope, flashAndBeep('320x180'), 20, LONG_GOPS),
    await film(scope, flashAndBeep('160x120'), seconds + 40, LONG_GOPS),
  ];
  const { api, room } = await startServer(scope);
  await api('PATCH', '/rooms/main', { video: true, videoHeights: [240], background: null, recording: false });
  const worst = async (): Promise<number> => {
    const { audio, '240p': video } = await tracksOf(room.hlsUrl);
    const from = (await newestSequence(video)) + 1;
    const gaps = await lipSync(...(await Promise.all([record(video, from, 4), record(audio, from, 4)])));
    return gaps.length > 0 ? Math.max(...gaps.map(Math.abs)) : Number.NaN;
  };
  const [ended] = [publish(scope, films[0] ?? '', room.rtmpUrl), await sleep(2000)];
  const atStart = await worst();
  await ended;
  publish(scope, films[1] ?? '', room.rtmpUrl, 1.001);
  const [reconnected] = await Promise.all([sleep(2000).then(worst), sleep(1000 * seconds)]);
  return { 'ms at the start': atStart, 'ms after a reconnect': reconnected, 'ms at the end': await worst() };
}

/** Two browsers that both show the picture. It is a calm one, as a busy one would leave two cores no room to spare. */
async function ear(scope: Scope): Promise<Figures> {
  const path = await film(scope, `testsrc=s=640x360:r=30[out0];${NOISE}[out1]`, 50, [...LONG_GOPS, ...AS_OBS_SENDS]);
  // Linux shares the CPU between sessions first. In the hall's, the encoders would keep the recorder waiting.
  const { api, room } = await startServer(scope, { wrap: ['setsid'] });
  await api('PATCH', '/rooms/main', { video: true, videoHeights: [360] });
  publish(scope, path, room.rtmpUrl);
  const audience = await seatAudience(scope, [room.listenUrl, room.listenUrl]);
  const figures = await hearOut(audience);
  const shown = audience.pages.map((page) =>
    page.evaluate<number>("document.querySelector('video').webkitDecodedFrameCount"),
  );
  return { ...figures, 'fewest frames decoded': Math.min(...(await Promise.all(shown))) };
}

export function run(): Promise<void> {
  return runCases({
    cost: () => Scope.run(cost),
    lips: () => Scope.run((scope) => lips(scope, 0)),
    'lips-long': () => Scope.run((scope) => lips(scope, 600)),
    ear: () => Scope.run(ear),
  });
}
