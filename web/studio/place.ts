import { useHash } from '../shared/address.ts';

/**
 * The address of one of the studio's screens. Only the hash changes, so the page is not reloaded, and the microphone
 * stays on.
 */
export const screenLink = (...place: string[]): string => ['#', ...place].join('/');

/** The room is in the query: changing it leaves the page, and the browser asks first if that would end a broadcast. */
export const roomLink = (roomId: string): string => `?room=${roomId}`;

export const wantedRoom = (): string | null => new URLSearchParams(location.search).get('room');

/** The parts of the present `screenLink`. */
export function usePlace(): string[] {
  return useHash().split('/').slice(1);
}
