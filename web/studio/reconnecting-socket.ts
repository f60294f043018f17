import { startHeartbeat } from '../shared/heartbeat.ts';
import type { Api } from './api.ts';

const RETRY_MS = 1000;
/**
 * A socket that is silent for this long is opened again: a phone that has changed networks is left with one that
 * neither speaks nor closes.
 */
const QUIET_FOR_MS = 4000;
/** A page that was suspended may run before its waiting messages are delivered, so silence is checked twice. */
const SECOND_LOOK_MS = 1000;

/** A hidden tab's own timers may fire only once a minute, so sockets keep time by the heartbeat, which does not slow down. */
let beats: Set<() => void> | undefined;

function onEachBeat(beat: () => void): () => void {
  const all = beats ?? new Set();
  if (!beats) startHeartbeat(() => all.forEach((each) => void each()));
  beats = all.add(beat);
  return () => void all.delete(beat);
}

/**
 * Keeps open a socket on which only the server speaks. `onLost` is called each time that it breaks or cannot be opened.
 * Returns the way to close it.
 */
export function openReconnectingSocket<Data>(
  api: Pick<Api, 'socket'>,
  path: string,
  onData: (data: Data) => void,
  onLost: () => void = () => {},
): () => void {
  let socket: WebSocket | undefined;
  let next: { at: number; step(): void };
  const after = (milliseconds: number, step: () => void): void => {
    next = { at: performance.now() + milliseconds, step };
  };
  const expectData = (): void => after(QUIET_FOR_MS, () => after(SECOND_LOOK_MS, lose));

  function close(): void {
    if (!socket) return;
    socket.onclose = socket.onmessage = null;
    socket.close();
  }

  function lose(): void {
    close();
    after(RETRY_MS, connect);
    onLost();
  }

  function connect(): void {
    expectData();
    socket = api.socket(path);
    socket.onclose = lose;
    socket.onmessage = ({ data }) => {
      expectData();
      onData(data);
    };
  }

  connect();
  const stopBeats = onEachBeat(() => performance.now() >= next.at && next.step());
  return () => {
    stopBeats();
    close();
  };
}
