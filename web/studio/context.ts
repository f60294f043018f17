import { type Context, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { TrackJson } from '../../src/contract/library.ts';
import type { RoomJson } from '../../src/contract/rooms.ts';
import type { ServiceJson } from '../../src/contract/services.ts';
import type { Api } from './api.ts';

/** What every screen of the studio works with. */
export interface Studio {
  api: Api;
  isAdmin: boolean;
  room: RoomJson;
  /** The room in the API. */
  roomPath: string;
  tracks: readonly TrackJson[];
  services: readonly ServiceJson[];
  /** Fetches the room and the library again. */
  refresh(): Promise<unknown>;
  /** Calls the API and refreshes. A failure is shown to the host, and gives undefined. */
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
