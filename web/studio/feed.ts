import type { Api } from './api.ts';

const RETRY_MS = 1000;
/**
 * A socket that is silent for this long is opened again: a phone that has changed networks is left with one that
 * neither speaks nor closes.
 */
const QUIET_FOR_MS = 5000;

/** Keeps open a socket on which only the server speaks. Returns the way to close it. */
export function openFeed<Data>(api: Api, path: string, onData: (data: Data) => void): () => void {
  let socket: WebSocket | undefined;
  let timer: number | undefined;

  function close(): void {
    clearTimeout(timer);
    if (!socket) return;
    socket.onclose = socket.onmessage = null;
    socket.close();
  }

  function connectIn(milliseconds: number): void {
    clearTimeout(timer);
    timer = setTimeout(connect, milliseconds);
  }

  function connect(): void {
    close();
    connectIn(QUIET_FOR_MS);
    socket = api.socket(path);
    socket.onclose = () => connectIn(RETRY_MS);
    socket.onmessage = ({ data }) => {
      connectIn(QUIET_FOR_MS);
      onData(data);
    };
  }

  connect();
  return close;
}
