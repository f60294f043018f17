import { idOfThisTab, randomId } from '../shared/random-id.ts';

const DEVICE_KEY = 'evensong.prayers';
const GIVE_UP_MS = 20_000;

const freshId = randomId();

/** Tells this tab from others at the same address. It outlasts a reload, but not the tab, and nothing else uses it. */
const deviceId = (): string => idOfThisTab(DEVICE_KEY, freshId);

/** Posts to a path in the room. Resolves with the answer's status, or with 0 if none came in time. */
export function sendToRoom(roomUrl: string, path: string, fields: object = {}): Promise<number> {
  const body = JSON.stringify({ ...fields, device: deviceId() });
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(0), GIVE_UP_MS);
    void fetch(new URL(path, roomUrl).href, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body })
      .then(
        ({ status }) => resolve(status),
        () => resolve(0),
      )
      .then(() => clearTimeout(timer));
  });
}
