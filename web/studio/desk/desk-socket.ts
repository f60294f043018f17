// The one socket that brings the desk's meters, and that keeps the room's broadcast from ending while it is open. The
// masthead is on every screen, so it holds the socket; the desk only reads from it.

import { useEffect, useState } from 'preact/hooks';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { useStudio } from '../context.ts';
import { openReconnectingSocket } from '../reconnecting-socket.ts';

export interface BroadcastHold {
  /** Whether a host has a broadcast on, as last heard. Undefined until the server has said. */
  isHosted: boolean | undefined;
  /** Whether the host's equipment is connected, but sending nothing. */
  isStalled?: boolean;
  /** Whether the host's voice is muted on the desk. */
  isMuted?: boolean;
  /** When the server was last heard, by `Date.now()`, while the link to it is lost. */
  lostAt: number | undefined;
}

let latestDesk: DeskJson | undefined;
const deskWatchers = new Set<(desk: DeskJson | undefined) => void>();

function showDesk(desk: DeskJson | undefined): void {
  latestDesk = desk;
  for (const watcher of deskWatchers) watcher(desk);
}

/** Holds the room's broadcast for as long as the component is there, without drawing it again as the meters move. */
export function useBroadcastHold(): BroadcastHold {
  const { api, roomPath } = useStudio();
  const [isHosted, setHosted] = useState<boolean>();
  const [isStalled, setStalled] = useState(false);
  const [isMuted, setMuted] = useState(false);
  const [lostAt, setLostAt] = useState<number>();
  useEffect(() => {
    let heardAt = Date.now();
    const hear = (json: string): void => {
      const desk: DeskJson | null = JSON.parse(json);
      heardAt = Date.now();
      setLostAt(undefined);
      setHosted(desk?.hosted ?? false);
      setStalled(desk?.sources.voice?.health === 'stalled');
      setMuted(Boolean(desk?.hosted && desk.channels.voice.muted));
      showDesk(desk?.hosted ? desk : undefined);
    };
    const close = openReconnectingSocket(api, `${roomPath}/meters?hold=true`, hear, () => setLostAt(heardAt));
    return () => {
      close();
      showDesk(undefined);
    };
  }, [api, roomPath]);
  return { isHosted, isStalled, isMuted, lostAt };
}

/** The desk, while a host has a broadcast on. */
export function useDesk(): DeskJson | undefined {
  const [desk, setDesk] = useState(latestDesk);
  useEffect(() => {
    setDesk(latestDesk);
    deskWatchers.add(setDesk);
    return () => void deskWatchers.delete(setDesk);
  }, []);
  return desk;
}
