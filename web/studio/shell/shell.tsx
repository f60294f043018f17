import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.ts';
import type { RevisionsJson } from '../../../src/contract/answers/items.ts';
import type { RoomJson } from '../../../src/contract/answers/rooms.ts';
import { useModel } from '../../shared/redraw.ts';
import type { Api } from '../api.ts';
import { useVoice } from '../audio/voice.ts';
import { type Studio, StudioContext, useStudio } from '../context.ts';
import { Warnings } from '../controls.tsx';
import { tabDrafts, useDraftReading } from '../editing/drafts.ts';
import { FIELD_DRAFTS } from '../editing/typing.ts';
import { type Resource, useLeaveWarning, useResource } from '../hooks.ts';
import { LibraryScreen } from '../library/library.tsx';
import { RecordingReminder } from '../library/record.tsx';
import { usePrayerRecording } from '../library/recording.ts';
import { TrackScreen } from '../library/track.tsx';
import { useUploads } from '../library/uploads.ts';
import { LiveScreen } from '../live/live.tsx';
import { usePlace, wantedRoom } from '../place.ts';
import { RoomScreen } from '../room/room.tsx';
import { ServiceEditor } from '../services/editor.tsx';
import { ServiceSavers } from '../services/savers.ts';
import { ServicesScreen } from '../services/services.tsx';
import { StatusScreen } from '../status/status.tsx';
import { Masthead } from './masthead.tsx';
import { Toasts, useUndoOffers } from './toasts.tsx';

interface ScreensProps {
  rooms: readonly RoomJson[];
  onSignOut(): void;
}

/** The microphone, a recording and the uploads belong here and not to a screen, so they go on as the host moves about. */
function Screens({ rooms, onSignOut }: ScreensProps): VNode {
  const { api, isAdmin, room, roomPath, inRoom, refresh } = useStudio();
  const [tab = 'live', id] = usePlace();
  const voice = useVoice(api, roomPath);
  const uploads = useUploads(api, inRoom('api/tracks'), refresh);
  const recording = usePrayerRecording();
  // Drafts outlast a reload, but not the closing of their tab. A few words in one field are not worth a warning.
  useLeaveWarning(useDraftReading(() => tabDrafts.keys().some((key) => !key.startsWith(FIELD_DRAFTS))));
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    document.title = `${room.name} · Evensong studio`;
  }, [room.name]);
  useEffect(() => {
    if (id) main.current?.focus();
    void refresh();
  }, [tab, id]);

  const screens: Record<string, () => VNode> = {
    library: () => (id ? <TrackScreen key={id} id={id} /> : <LibraryScreen uploads={uploads} recording={recording} />),
    services: () => (id ? <ServiceEditor key={id} id={id} /> : <ServicesScreen />),
    room: () => <RoomScreen rooms={rooms} isLive={voice.uplink.state !== 'off'} onSignOut={onSignOut} />,
    ...(isAdmin && { status: () => <StatusScreen /> }),
  };

  return (
    <>
      <Masthead tab={tab} voice={voice} />
      <main ref={main} tabIndex={-1}>
        {(tab !== 'library' || id) && <RecordingReminder recording={recording} />}
        {screens[tab]?.() ?? <LiveScreen voice={voice} />}
      </main>
    </>
  );
}

interface ShellProps {
  api: Api;
  isAdmin: boolean;
  onSignOut(): void;
}

interface RoomStudioProps extends ShellProps {
  /** The room as the list of rooms has it, until it has been fetched by itself. */
  listed: RoomJson;
  rooms: Resource<RoomJson[]>;
}

/** Keeps one room and the revisions up to date for every screen, and shows what goes wrong. */
function RoomStudio({ api, isAdmin, listed, rooms, onSignOut }: RoomStudioProps): VNode {
  const [fault, setFault] = useState<string>();
  // A failure is about the screen that it happened on.
  useEffect(() => {
    const forget = (): void => setFault(undefined);
    addEventListener('hashchange', forget);
    return () => removeEventListener('hashchange', forget);
  }, []);
  const undos = useUndoOffers();
  const roomPath = `api/rooms/${listed.id}`;
  const current = useResource<RoomJson>(api, roomPath, 1);
  const revisions = useResource<RevisionsJson>(api, 'api/revisions', 2);

  function inRoom(path: string, query: Record<string, string> = {}): string {
    const search = String(new URLSearchParams(isAdmin ? query : { ...query, room: listed.id }));
    return search ? `${path}?${search}` : path;
  }
  const serviceSavers = useModel(
    (onChange) =>
      new ServiceSavers({ api, createPath: inRoom('api/services'), drafts: tabDrafts, roomId: listed.id, onChange }),
  );
  if (!revisions.value) return <Warnings of={[revisions.fault]} />;

  const refresh = (): Promise<unknown> => Promise.all([current.reload(), revisions.reload()]);
  const report = (error: unknown): void => setFault(messageOf(error));
  async function act<Answer>(method: string, path: string, body?: object): Promise<{ answer: Answer } | undefined> {
    setFault(undefined);
    const done = await api.call<Answer>(method, path, body).then((answer) => ({ answer }), report);
    // Only adding, changing or deleting a room itself can change the list of rooms.
    await Promise.all([refresh(), /^api\/rooms(\/[^/]+)?$/.test(path) && rooms.reload()]);
    return done ?? undefined;
  }
  const studio: Studio = {
    api,
    isAdmin,
    room: current.value ?? listed,
    roomPath,
    revisions: revisions.value,
    serviceSavers,
    inRoom,
    refresh,
    act,
    report,
    offerUndo: undos.offer,
  };
  return (
    <StudioContext.Provider value={studio}>
      <Screens rooms={rooms.value ?? []} onSignOut={onSignOut} />
      <Toasts undos={undos} fault={fault ?? current.fault} onDismiss={fault ? () => setFault(undefined) : undefined} />
    </StudioContext.Provider>
  );
}

/** The studio of the room that the address names, or else of the first. */
export function Shell(props: ShellProps): VNode {
  const rooms = useResource<RoomJson[]>(props.api, 'api/rooms', 30);
  const listed = rooms.value?.find(({ id }) => id === wantedRoom()) ?? rooms.value?.[0];
  return listed ? (
    <RoomStudio key={listed.id} {...props} listed={listed} rooms={rooms} />
  ) : (
    <Warnings of={[rooms.fault]} />
  );
}
