import { once } from 'node:events';
import { createServer } from 'node:net';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../bench/support/ports.ts';
import { SILENT_FRAME, withoutHeader } from '../../../src/audio/aac.ts';
import { keyHintOf, parseTarget, showServer, withoutSecrets } from '../../../src/features/restream/destination.ts';
import { Restream } from '../../../src/features/restream/restream.ts';
import { RtmpPush } from '../../../src/features/restream/rtmp-push.ts';
import { LiveStream } from '../../../src/hls/live/stream.ts';
import { flvOpening, flvSound } from '../../../src/video/flv.ts';
import { manualClock } from '../../support/clock.ts';
import { ffmpeg, quietLog } from '../../support/media.ts';
import { nginxRtmp } from '../../support/nginx-rtmp.ts';
import { childrenOf, SERVER_FFMPEG } from '../../support/processes.ts';

const anywhere = { ffmpeg, allows: () => true };
const keys = fc.stringMatching(/^[a-z0-9]{8,24}(-[A-Z0-9]{4,8}){0,3}(\?s_bl=1&a=[A-Za-z0-9]{8})?$/);

test('a key comes out the same whether it was pasted alone, in the link, or in both', () => {
  const servers = fc.constantFrom('rtmp://church.test/live', 'rtmps://church.test:443/app/instance');
  fc.assert(
    fc.property(servers, keys, (url, key) => {
      const targets = [
        parseTarget(`${url}/`, key),
        parseTarget(`${url}/${key}`, ''),
        parseTarget(`${url}/${key}`, key),
      ];
      expect(targets).toEqual(targets.map(() => ({ url, key })));
      expect(`${showServer({ url, key })} ${keyHintOf({ url, key })}`).toMatch(
        /^rtmps?:\/\/church.test(:443)? ….{0,4}$/,
      );
    }),
  );
  expect(parseTarget('RTMP://church.test/live2?backup=1', 'k').url).toBe('rtmp://church.test/live2?backup=1');
});

test('a key that is quoted back, whole or cut short, is hidden', () => {
  fc.assert(
    fc.property(keys, fc.integer({ min: 8, max: 80 }), (key, length) => {
      const said = withoutSecrets(`Unknown: /live/${key.slice(0, length)}`, { url: 'rtmp://church.test/live', key });
      expect(said).toMatch(/^Unknown: (?!.*[a-zA-Z0-9]{4})/);
    }),
  );
});

/** A push whose time passes only when `run` is called, fed each tenth of a second with so many bytes of sound. */
function pushTo(url, frameBytes = 100) {
  const clock = manualClock();
  const frame = Buffer.concat([withoutHeader(SILENT_FRAME), Buffer.alloc(frameBytes)]);
  let reads = 0;
  const read = () => Buffer.concat([...(reads === 0 ? [flvOpening(undefined)] : []), flvSound(reads++ / 10, frame)]);
  const push = new RtmpPush({
    ...anywhere,
    clock,
    target: { url, key: 'key' },
    feed: { read, done: false },
    onLive() {},
  });
  onTestFinished(() => push.close());
  let fault: Error | undefined;
  void push.ended.then((error) => {
    fault = error;
  });
  const run = (seconds) => () => {
    clock.advance(seconds);
    return { live: push.live, fault: fault?.message };
  };
  return { run, clock };
}

async function becomesLive({ run }) {
  await expect.poll(() => childrenOf(SERVER_FFMPEG)).toHaveLength(1);
  await expect.poll(run(0.1), { interval: 100 }).toEqual({ live: true });
}

async function leavesNothing({ clock }) {
  expect([clock.pending(), await childrenOf(SERVER_FFMPEG)]).toEqual([0, []]);
}

test('a destination that never answers is given up on', async () => {
  const mute = createServer((socket) => socket.resume().on('error', () => {})).listen(0, '127.0.0.1');
  onTestFinished(() => void mute.close());
  await once(mute, 'listening');
  const push = pushTo(`rtmp://127.0.0.1:${mute.address().port}/live`);
  await expect.poll(() => childrenOf(SERVER_FFMPEG)).toHaveLength(1);
  expect(push.run(14)()).toEqual({ live: false });
  await expect.poll(push.run(0.5)).toEqual({ live: false, fault: expect.stringMatching(/does not answer/) });
  await leavesNothing(push);
});

test('a destination that freezes is dropped, not buffered', async ({ skip }) => {
  const nginx = await nginxRtmp(skip);
  const push = pushTo(nginx.url, 50_000);
  await becomesLive(push);
  nginx.process.kill('SIGSTOP');
  await expect.poll(push.run(0.4), { timeout: 90_000 }).toMatchObject({ fault: expect.stringMatching(/fast enough/) });
  await leavesNothing(push);
});

test('so is a frozen ffmpeg', async ({ skip }) => {
  const push = pushTo((await nginxRtmp(skip)).url);
  await becomesLive(push);
  process.kill((await childrenOf(SERVER_FFMPEG))[0], 'SIGSTOP');
  await expect.poll(push.run(2)).toMatchObject({ fault: expect.stringMatching(/came to a stop/) });
  await leavesNothing(push);
});

test('the waits between attempts double up to 30 s, and end with the broadcast', async () => {
  const clock = manualClock();
  const waits = [];
  const after = (seconds, action) => waits.push(seconds) && clock.after(seconds, action);
  const destination = { url: `rtmp://127.0.0.1:${await freePort()}/live`, key: 'key', enabled: true };
  const options = { ...anywhere, clock: { ...clock, after }, log: quietLog, slate: async () => undefined };
  const restream = new Restream(destination, options);
  restream.follow(new LiveStream({ firstSequence: 0, discontinuitySequence: 0, startsAt: clock.now() }));
  expect(restream.state).toBe('connecting');
  for (let count = 1; count <= 7; count++) {
    clock.advance(waits.at(-1) ?? 0);
    await expect.poll(() => waits.length, { interval: 5 }).toBe(count);
  }
  expect([waits, restream.state]).toEqual([[1, 2, 4, 8, 16, 30, 30], 'retrying']);
  restream.follow(undefined);
  expect([clock.pending(), restream.state, restream.reason]).toEqual([0, 'waiting', expect.stringMatching(/reached/)]);
});
