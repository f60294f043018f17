import { useEffect, useState } from 'preact/hooks';

/**
 * The address of one of the studio's screens. Only the hash changes, so the page is not reloaded, and the microphone
 * stays on.
 */
export const link = (...place: string[]): string => ['#', ...place].join('/');

/** The room is in the query: changing it leaves the page, and the browser asks first if that would end a broadcast. */
export const roomLink = (roomId: string): string => `?room=${roomId}`;

export const wantedRoom = (): string | null => new URLSearchParams(location.search).get('room');

/** The parts of the present `link`. */
export function usePlace(): string[] {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return hash.split('/').slice(1);
}
