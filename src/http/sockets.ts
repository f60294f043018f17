import type { Server } from 'node:http';
import { WebSocketServer } from 'ws';
import type { Rooms } from '../rooms/rooms.ts';

const SOCKET_PATH = /^\/r\/([\w-]+)\/socket(?:\?.*)?$/;
const MOST_MESSAGE_BYTES = 1024;

/** Hands each page's WebSocket to its room's hub, which owns it from then on. */
export function acceptSockets(server: Server, rooms: Rooms): void {
  const sockets = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: MOST_MESSAGE_BYTES });
  server.on('upgrade', (request, socket, head) => {
    const room = rooms.find(SOCKET_PATH.exec(request.url ?? '')?.[1] ?? '');
    if (room) {
      sockets.handleUpgrade(request, socket, head, (webSocket) => room.hub.add(webSocket));
      return;
    }
    socket.on('error', () => socket.destroy());
    socket.end('HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n', () => socket.destroy());
  });
}
