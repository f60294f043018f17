import { SPEED_FILE } from '../../src/sync/protocol/device-test.ts';
import { localTime } from '../shared/connection.ts';

const DOWNLOAD_WITHIN_MS = 8000;
const ROUND_TRIP = { tries: 3, withinMs: 2000 };

/** A figure is absent if nothing arrived. */
export interface LinkFigures {
  bitsPerSecond?: number;
  roundTripSeconds?: number;
}

interface Download {
  bytes: number;
  /** Seconds until the first byte, and from then to the end. */
  wait: number;
  seconds: number;
}

/** A download that runs out of time counts for as much as has arrived. */
function download(url: string, method: 'GET' | 'HEAD', timeout: number): Promise<Download | undefined> {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    const askedAt = localTime();
    let firstAt: number | undefined;
    let bytes = 0;
    request.open(method, url);
    request.responseType = 'arraybuffer';
    request.timeout = timeout;
    request.onreadystatechange = () => {
      if (request.status === 200) firstAt ??= localTime();
    };
    request.onprogress = ({ loaded }) => {
      bytes = Math.max(bytes, loaded);
    };
    request.onloadend = ({ loaded }) => {
      if (firstAt === undefined) return resolve(undefined);
      const seconds = Math.max(0.001, localTime() - firstAt);
      resolve({ bytes: Math.max(bytes, loaded), wait: firstAt - askedAt, seconds });
    };
    request.send();
  });
}

export async function measureLink(roomUrl: string): Promise<LinkFigures> {
  const url = new URL(`device/${SPEED_FILE}`, roomUrl).href;
  const waits: number[] = [];
  for (let tries = 0; tries < ROUND_TRIP.tries; tries++) {
    const answer = await download(url, 'HEAD', ROUND_TRIP.withinMs);
    if (answer) waits.push(answer.wait);
  }
  const whole = await download(url, 'GET', DOWNLOAD_WITHIN_MS);
  return {
    bitsPerSecond: whole && (8 * whole.bytes) / whole.seconds,
    roundTripSeconds: waits.length > 0 ? Math.min(...waits) : undefined,
  };
}
