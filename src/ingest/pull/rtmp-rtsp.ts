// The protocols that ffmpeg speaks for us.
import { PassThrough, Readable, Transform } from 'node:stream';
import { EvensongError } from '../../base/errors.ts';
import { RAW_BYTES, startReceiver } from '../receiver.ts';
import { type LoopbackProxy, openLoopbackProxy } from './loopback-proxy.ts';
import type { Origin, PullContext } from './origin.ts';

/** What ffmpeg's complaints mean. They are never passed on, since they quote the address with its password. */
const FAULTS: readonly (readonly [RegExp, string])[] = [
  [
    /Unauthorized|Forbidden|authentication|credentials/i,
    'The name or the password in the address was refused. Check them.',
  ],
  [/Not Found|Server error/i, 'There is no stream at this address. Check the part after the host’s name.'],
  [/matches no streams|does not contain any stream/, 'The camera sends no sound. Switch on its microphone.'],
];
const BROKEN = 'The other end sent no stream, or stopped. Check the address.';
const UNTIL_A_KEY_FRAME = ['-analyzeduration', '10M', '-probesize', '20M', '-fpsprobesize', '0'];
/** Any status line that ffmpeg could read as 3xx, or that is too long to judge. */
const REDIRECT = /RTSP\/(?:[^ \t\n]{65}|[^ \t\n]{0,64}[ \t](?:[ \t\v\f]{9}|[ \t\v\f]{0,8}(?:[-+03]|\d{4})))/;
const LONGEST_REDIRECT = 100;

/** Passes on what a camera sends, and fails before a redirect gets through: ffmpeg would follow it, unchecked. */
export function withoutRedirects(): Transform {
  let tail = '';
  return new Transform({
    transform(bytes: Buffer, _encoding, done) {
      // ffmpeg passes over carriage returns wherever they stand.
      const text = tail + bytes.toString('latin1').replaceAll('\r', '');
      tail = text.slice(-LONGEST_REDIRECT);
      if (REDIRECT.test(text)) done(new EvensongError('unusable', 'This address leads on to another. Give that one.'));
      else done(null, bytes);
    },
  });
}

function read(proxy: LoopbackProxy, input: readonly string[], output: readonly string[], context: PullContext): Origin {
  const process = startReceiver(context.ffmpeg, [...input, '-i', proxy.url.href], output);
  context.signal.addEventListener('abort', () => void process.close());
  const received = process.stdout.pipe(new PassThrough());
  process.stdout.on('close', () => received.end());
  // The fault comes after the last byte, so that all that was received is still played.
  async function* bytesThenFault(): AsyncGenerator<Buffer> {
    yield* received;
    const { outcome, log } = await process.exited;
    if (outcome === 'closed') return;
    const meaning = FAULTS.find(([pattern]) => pattern.test(log))?.[1];
    throw meaning || !proxy.fault ? new EvensongError('unusable', meaning ?? BROKEN) : proxy.fault;
  }
  return { stream: Readable.from(bytesThenFault(), { highWaterMark: 1 }), closed: process.exited };
}

export async function openRtmp(url: URL, context: PullContext): Promise<Origin> {
  // The tcUrl must name the real host and not our proxy, because servers tell their virtual hosts apart by it.
  const application = `${url.protocol}//${url.host}${url.pathname.replace(/(?<=.)\/[^/]*$/, '')}`;
  const input = ['-protocol_whitelist', 'rtmp,tcp', ...RAW_BYTES.input, '-rtmp_tcurl', application];
  return read(await openLoopbackProxy(url, context), input, RAW_BYTES.output, context);
}

export async function openRtsp(url: URL, context: PullContext): Promise<Origin> {
  const wanted = context.wantsPicture ? 'audio+video' : 'audio';
  const input = ['-protocol_whitelist', 'tcp', '-f', 'rtsp', '-rtsp_transport', 'tcp', '-allowed_media_types', wanted];
  // Of ffmpeg's streamable containers, only NUT holds every codec that cameras use. Sound waits 0.5 s at most in it.
  const output = ['-map', '0:a:0', '-map', '0:v:0?', '-max_interleave_delta', '500000', '-f', 'nut'];
  return read(
    await openLoopbackProxy(url, context, withoutRedirects),
    [...input, ...UNTIL_A_KEY_FRAME],
    output,
    context,
  );
}
