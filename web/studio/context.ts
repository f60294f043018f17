import { type Context, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { RevisionsJson } from '../../src/contract/answers/items.ts';
import type { RoomJson } from '../../src/contract/answers/rooms.ts';
import type { Api } from './api.ts';
import type { ServiceSavers } from './services/savers.ts';

/** What every screen of the studio works with. */
export interface Studio {
  api: Api;
  isAdmin: boolean;
  room: RoomJson;
  /** The room in the API. */
  roomPath: string;
  /** Numbers that change whenever the tracks or the services do. What shows either is fetched again when they do. */
  revisions: RevisionsJson;
  serviceSavers: ServiceSavers;
  /** `path` with `query`, as this room's request. A browser may hold the host links of several rooms. */
  inRoom(path: string, query?: Record<string, string>): string;
  /** Fetches the room and the revisions at once, without waiting for their turn. */
  refresh(): Promise<unknown>;
  /** Calls the API and fetches what that may have changed. A failure is shown to the host, and gives undefined. */
  act<Answer = unknown>(method: string, path: string, body?: object): Promise<{ answer: Answer } | undefined>;
  report(error: unknown): void;
  /** Says what was just removed, with a button that calls `undo`. */
  offerUndo(text: string, undo: () => unknown): void;
}

export const StudioContext: Context<Studio | undefined> = createContext<Studio | undefined>(undefined);

export function useStudio(): Studio {
  const studio = useContext(StudioContext);
  if (!studio) throw new Error('A studio screen was drawn outside the studio');
  return studio;
}
