import { clamp } from '../../src/base/math.ts';
import { MAX_PEOPLE } from '../../src/sync/protocol/attendance.ts';
import { LONGEST_NAME } from '../../src/sync/protocol/messages.ts';

const KEY = 'evensong.listener';
/** Bluetooth speakers are late by up to about this much. */
export const MAX_NUDGE_MS = 500;
export const WORD_SCALES: readonly number[] = [1, 1.25, 1.5, 2];

export interface Preferences {
  name: string;
  /** How much earlier than the room this device plays. */
  nudgeMs: number;
  soundOnly: boolean;
  wordScale: number;
  /** How many listen at this device. */
  people: number;
}

export const peopleFrom = (value: unknown): number => clamp(Math.round(Number(value)) || 1, 1, MAX_PEOPLE);

/** Storage can be missing, full, or hold anything at all. The page works without it. */
export function loadPreferences(): Preferences {
  try {
    const { name, nudgeMs, soundOnly, wordScale, people } = JSON.parse(localStorage.getItem(KEY) ?? '{}');
    return {
      name: typeof name === 'string' ? name.slice(0, LONGEST_NAME) : '',
      nudgeMs: clamp(Number(nudgeMs) || 0, -MAX_NUDGE_MS, MAX_NUDGE_MS),
      soundOnly: soundOnly === true,
      wordScale: WORD_SCALES.includes(wordScale) ? wordScale : 1,
      people: peopleFrom(people),
    };
  } catch {
    return { name: '', nudgeMs: 0, soundOnly: false, wordScale: 1, people: 1 };
  }
}

export function savePreferences(preferences: Preferences): void {
  try {
    localStorage.setItem(KEY, JSON.stringify(preferences));
  } catch {
    // Without storage, the preferences last until the page is closed.
  }
}

/** Saves changes over what is stored now, which another tab may have changed, and gives the result. */
export function changePreferences(changes: Partial<Preferences>): Preferences {
  const changed = { ...loadPreferences(), ...changes };
  savePreferences(changed);
  return changed;
}
