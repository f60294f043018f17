import type { Rig } from './rig.ts';

/** The seconds of silence that each kind of fault may cause. After a restart, they count from when the server is back. */
export const MAX_SILENCE = { source: 0, surroundings: 0, encoder: 2, restart: 5 };

export interface Fault {
  name: string;
  kind: keyof typeof MAX_SILENCE;
  /**
   * No word may be lost, unless this says otherwise. They are `uncounted` where the run mutes the voice or its words
   * start again, as they do after any restart.
   */
  words?: 'mayBeLost' | 'uncounted';
  needsDisk?: boolean;
  /** Resolves once the server has dealt with it, and rejects if it does not. */
  inflict(rig: Rig): Promise<void>;
}
