import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';

/** A room's socket, as a page holds it. */
export async function joinRoom(base, room = 'main', options = {}) {
  const socket = new WebSocket(`${base.replace('http', 'ws')}/r/${room}/socket`, options);
  const messages = [];
  socket.on('message', (data) => messages.push(JSON.parse(data)));
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  const send = (message) => socket.send(JSON.stringify(message));
  const last = (type) => messages.findLast((message) => message.type === type);
  let pings = 0;
  return {
    socket,
    messages,
    send,
    last,
    /** Resolves once the server has dealt with everything sent so far, and its answers have come. */
    async settled() {
      send({ type: 'ping', sent: ++pings });
      while (last('pong')?.sent !== pings) await once(socket, 'message');
    },
  };
}
