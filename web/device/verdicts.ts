import { LINK_SPEEDS } from '../../src/sync/client/link-speed.ts';
import { t } from '../shared/i18n.ts';
import type { Findings } from './device-test.ts';

/** In bits a second. Below `full` the listener's page moves to the light sound. */
const NEEDS = { full: LINK_SPEEDS.weak, light: 60_000 };
/** The listener's page says "in step" only within this much. */
const GOOD_CLOCK_SECONDS = 0.02;
/** What may be missing from the time spent locked, for the moments of locking and waking. */
const LOCK_SLACK_SECONDS = 2;

export interface Verdict {
  /** Absent if the check was not made. */
  isGood?: boolean;
  text: string;
}

const good = (text: string): Verdict => ({ isGood: true, text });
const poor = (text: string): Verdict => ({ isGood: false, text });

function soundVerdict({ heard }: Findings): Verdict {
  return heard ? good(t('The sound works.')) : poor(t('No sound. Turn up the volume, or try another browser.'));
}

function clockVerdict({ uncertainty = Infinity }: Findings): Verdict {
  if (uncertainty < GOOD_CLOCK_SECONDS) return good(t('This device can keep time with the others.'));
  return poor(t('This device may be out of step. Try another network.'));
}

function linkVerdict({ bitsPerSecond = 0 }: Findings): Verdict {
  if (bitsPerSecond >= NEEDS.full) return good(t('The connection is fast enough.'));
  if (bitsPerSecond >= NEEDS.light) return good(t('The connection is slow, so you will hear a lighter sound.'));
  return poor(t('The connection is too slow. Move nearer the Wi-Fi, or try another network.'));
}

function lockVerdict({ lock }: Findings): Verdict {
  if (!lock) return { text: t('Playing while locked was not tested.') };
  if (lock.playedSeconds > lock.hiddenSeconds - LOCK_SLACK_SECONDS) return good(t('It keeps playing while locked.'));
  return poor(t('The sound stopped while locked. Keep the screen on, or turn off battery saving.'));
}

export function verdictsOn(findings: Findings): Verdict[] {
  return [soundVerdict, clockVerdict, linkVerdict, lockVerdict].map((judge) => judge(findings));
}
