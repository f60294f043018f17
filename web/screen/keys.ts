// What the clicker does in the projector's own window. The host's keys command the room; anyone else's B is local.

import { useEffect, useRef, useState } from 'preact/hooks';
import type { CallerJson } from '../../src/contract/answers/access.ts';
import type { RoomView } from '../../src/sync/protocol/messages.ts';
import { useClicker } from './clicker.ts';

/** The end of a room's address, with the pass that a signed link has before it. */
const ROOM_PATH = /(?:\/k\/[^/]+)?\/r\/([^/]+)\/?$/;

/** The route that commands the projector, if this browser is signed in as the room's host. */
async function findCommandUrl(roomUrl: string): Promise<string | undefined> {
  const api = roomUrl.replace(ROOM_PATH, '/api');
  const room = ROOM_PATH.exec(roomUrl)?.[1];
  const caller: CallerJson | undefined = await fetch(`${api}/me`)
    .then((response) => (response.ok ? response.json() : undefined))
    .catch(() => undefined);
  const isHost = caller?.admin || caller?.hostOf.some(({ id }) => id === room);
  return isHost ? `${api}/rooms/${room}/projector` : undefined;
}

/** Listens for the keys, and says whether the screen is blank. */
export function useProjectorKeys(roomUrl: string, { playing }: RoomView, isOnline: boolean): boolean {
  const isRoomBlank = playing?.slides.some(({ isBlank }) => isBlank) ?? false;
  // What was chosen in this window holds until the host next blanks the room's projectors, or brings them back.
  const [isBlankHere, setBlankHere] = useState<boolean>();
  useEffect(() => setBlankHere(undefined), [isRoomBlank]);

  const commandUrl = useRef<Promise<string | undefined>>();
  useEffect(() => {
    // The host may sign in, in another window, after this one was opened.
    const ask = (): void => {
      commandUrl.current = findCommandUrl(roomUrl);
    };
    if (isOnline) ask();
    addEventListener('focus', ask);
    return () => removeEventListener('focus', ask);
  }, [roomUrl, isOnline]);

  useClicker(async (click) => {
    const isOverridden = isBlankHere !== undefined && isBlankHere !== isRoomBlank;
    const isLocal = !isOnline || !playing || ('blank' in click && isOverridden);
    const url = isLocal ? undefined : await commandUrl.current;
    const request = { method: 'PATCH', body: JSON.stringify(click) };
    const response = url ? await fetch(url, request).catch(() => undefined) : undefined;
    if (!response?.ok && 'blank' in click) setBlankHere((was) => !(was ?? isRoomBlank));
  });
  return isBlankHere ?? isRoomBlank;
}
