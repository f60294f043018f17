import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../src/base/errors.ts';
import type { TrackJson } from '../../src/contract/library.ts';
import type { RoomJson } from '../../src/contract/rooms.ts';
import type { ServiceJson } from '../../src/contract/services.ts';
import type { Api } from './api.ts';
import { useVoice } from './audio/voice.ts';
import { type Studio, StudioContext, useStudio } from './context.ts';
import { Warnings } from './controls.tsx';
import { useResource } from './hooks.ts';
import { LibraryScreen } from './library/library.tsx';
import { TrackPage } from './library/track.tsx';
import { useUploads } from './library/uploads.ts';
import { Live } from './live/live.tsx';
import { Masthead } from './masthead.tsx';
import { usePlace, wantedRoom } from './place.ts';
import { RoomPage } from './room/room.tsx';
import { Editor } from './services/editor.tsx';
import { ServicesScreen } from './services/services.tsx';
import { StatusPage } from './status/status.tsx';
import { Toasts, useUndoOffers } from './toasts.tsx';

interface ScreensProps {
  rooms: readonly RoomJson[];
  onSignOut(): void;
}

/** The microphone and the uploads belong here and not to a screen, so they go on while the host moves about. */
function Screens({ rooms, onSignOut }: ScreensProps): VNode {
  const { api, isAdmin, room, roomPath, refresh } = useStudio();
  const [tab = 'live', id] = usePlace();
  const voice = useVoice(api, roomPath);
  const uploads = useUploads(api, refresh);
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    document.title = `${room.name} · Evensong studio`;
  }, [room.name]);
  useEffect(() => {
    if (id) main.current?.focus();
    void refresh();
  }, [tab, id]);

  const screens: Record<string, () => VNode> = {
    library: () => (id ? <TrackPage key={id} id={id} /> : <LibraryScreen uploads={uploads} />),
    services: () => (id ? <Editor id={id} /> : <ServicesScreen />),
    room: () => <RoomPage rooms={rooms} isLive={voice.uplink.state !== 'off'} onSignOut={onSignOut} />,
    ...(isAdmin && { status: () => <StatusPage /> }),
  };

  return (
    <>
      <Masthead tab={tab} voice={voice} />
      <main ref={main} tabIndex={-1}>
        {screens[tab]?.() ?? <Live voice={voice} />}
      </main>
    </>
  );
}

/** Keeps the room and the library up to date for every screen, and shows what goes wrong. */
export function Shell({ api, isAdmin, onSignOut }: { api: Api; isAdmin: boolean; onSignOut(): void }): VNode | null {
  const [fault, setFault] = useState<string>();
  const undos = useUndoOffers();
  const rooms = useResource<RoomJson[]>(api, 'api/rooms', 30);
  const listed = rooms.value?.find(({ id }) => id === wantedRoom()) ?? rooms.value?.[0];
  const roomPath = listed && `api/rooms/${listed.id}`;
  const current = useResource<RoomJson>(api, roomPath, 1);
  const tracks = useResource<TrackJson[]>(api, 'api/tracks', 10);
  const services = useResource<ServiceJson[]>(api, 'api/services', 30);
  const room = current.value ?? listed;
  if (!room || !roomPath || !tracks.value || !services.value) {
    return <Warnings of={[rooms.fault ?? tracks.fault ?? services.fault]} />;
  }

  const refresh = (): Promise<unknown> => Promise.all([rooms, current, tracks, services].map(({ reload }) => reload()));
  const report = (error: unknown): void => setFault(messageOf(error));
  async function act<Answer>(method: string, path: string, body?: object): Promise<{ answer: Answer } | undefined> {
    setFault(undefined);
    const done = await api.call<Answer>(method, path, body).then((answer) => ({ answer }), report);
    await refresh();
    return done ?? undefined;
  }
  const library = { tracks: tracks.value, services: services.value };
  const studio: Studio = { api, isAdmin, room, roomPath, ...library, refresh, act, report, offerUndo: undos.offer };
  return (
    <StudioContext.Provider value={studio}>
      <Screens key={room.id} rooms={rooms.value ?? []} onSignOut={onSignOut} />
      <Toasts undos={undos} fault={fault ?? current.fault} onDismiss={fault ? () => setFault(undefined) : undefined} />
    </StudioContext.Provider>
  );
}
