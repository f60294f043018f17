import { useEffect } from 'preact/hooks';
import type { Listener } from './listener.ts';

/** Puts the title, and play and pause, on the lock screen. There is no seeking: the room decides the place. */
export function useMediaSession(listener: Listener, title: string): void {
  const session: MediaSession | undefined = navigator.mediaSession;
  const { mode, room, roomUrl } = listener;

  useEffect(() => {
    session?.setActionHandler('play', () => listener.listen());
    session?.setActionHandler('pause', () => listener.pause());
  }, [session, listener]);

  useEffect(() => {
    if (!session) return;
    const artwork = [{ src: new URL('../../assets/icon.svg', roomUrl).href, type: 'image/svg+xml' }];
    session.metadata = new MediaMetadata({ title, artist: room.name, artwork });
    session.playbackState = mode === 'listening' ? 'playing' : 'paused';
  }, [session, title, mode, room.name, roomUrl]);
}
