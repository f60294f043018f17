import { connect } from 'node:net';
import { onTestFinished } from 'vitest';

/** Parts an ICY body into its sound and its titles, each with the count of sound's bytes before it. */
export function splitIcy(body, interval) {
  const [pieces, titles] = [[], []];
  for (let at = 0; at < body.length; ) {
    pieces.push(body.subarray(at, at + interval));
    const length = 16 * (body[at + interval] ?? 0);
    at += interval + 1 + length;
    if (length === 0 || at > body.length) continue;
    titles.push({ byte: pieces.length * interval, text: body.toString('utf8', at - length, at).replace(/\0+$/, '') });
  }
  return { sound: Buffer.concat(pieces), titles };
}

/** A radio on a bare socket, which knows nothing of chunked encoding. */
export function tuneRadio(url, { version = '1.0', titles = false } = {}) {
  const { hostname, port, pathname, host } = new URL(url);
  const socket = connect(Number(port), hostname).on('error', () => {});
  onTestFinished(() => void socket.destroy());
  socket.write(`GET ${pathname} HTTP/${version}\r\nHost: ${host}\r\n${titles ? 'Icy-MetaData:1\r\n' : ''}\r\n`);
  let received = Buffer.alloc(0);
  socket.on('data', (bytes) => {
    received = Buffer.concat([received, bytes]);
  });
  const head = () => received.toString('utf8', 0, received.indexOf('\r\n\r\n'));
  const heard = () => {
    const body = received.subarray(received.indexOf('\r\n\r\n') + 4);
    return splitIcy(body, Number(/icy-metaint: (\d+)/.exec(head())?.[1] ?? Infinity));
  };
  return { socket, head, heard, seconds: () => heard().sound.length / 16_000 };
}
