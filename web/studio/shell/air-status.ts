// What the studio says about whether the room is on air, and for how long.

import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { RoomJson } from '../../../src/contract/answers/rooms.ts';
import type { UplinkState } from '../audio/uplink.ts';
import type { BroadcastHold } from '../desk/desk-socket.ts';

/** Every command takes effect a moment after it is given, and that is not worth a countdown. */
const COMMAND_SECONDS = 3;

export interface AirReading extends BroadcastHold {
  room: Pick<RoomJson, 'state' | 'hostOn' | 'session' | 'endsAt' | 'graceSeconds' | 'playOutSeconds'>;
  uplink: UplinkState;
  /** The microphone is off, and the last of what was said is still to be sent. */
  isSendingLast?: boolean;
  /** By `Date.now()`. */
  now: number;
}

/** Seconds until a session that has been opened begins to sound; undefined if it is not waiting to. */
export function secondsUntilSound(session: RoomJson['session'], now: number): number | undefined {
  if (!session?.playing) return undefined;
  const seconds = (Date.parse(session.effectiveAt) - now) / 1000;
  return seconds > (session.position === 0 ? 0 : COMMAND_SECONDS) ? seconds : undefined;
}

export function badgeOf(reading: AirReading): { text: string; isOn: boolean } {
  const { room, uplink, isSendingLast, isHosted, isStalled, now } = reading;
  if (isSendingLast) return { text: 'Finishing', isOn: true };
  if (uplink === 'reconnecting') return { text: 'Reconnecting…', isOn: false };
  if (uplink === 'on' || (uplink === 'off' && room.hostOn)) return { text: 'On air', isOn: true };
  if (room.session) return { text: secondsUntilSound(room.session, now) ? 'Starting soon' : 'In session', isOn: true };
  if (room.playOutSeconds > 0 && !isHosted) return { text: 'Finishing', isOn: true };
  if (room.state !== 'broadcast') return { text: 'Off air', isOn: false };
  if (isHosted === undefined) return { text: 'Connecting…', isOn: false };
  if (isStalled) return { text: 'On air, nothing arriving', isOn: true };
  return isHosted ? { text: 'On air, microphone off', isOn: true } : { text: 'Waiting music', isOn: false };
}

/** Why the broadcast will end by itself, and in how many seconds; undefined while something keeps it going. */
export function endingOf(reading: AirReading): { cause: string; seconds: number } | undefined {
  const { room, uplink, isHosted, lostAt, now } = reading;
  const isOtherSourceOn = room.hostOn && uplink === 'off';
  if (room.state !== 'broadcast' || isHosted === false || isOtherSourceOn || uplink === 'on') return undefined;
  const estimate = lostAt !== undefined && isHosted ? lostAt + room.graceSeconds * 1000 : undefined;
  const endsAt = room.endsAt ? Date.parse(room.endsAt) : estimate;
  if (endsAt === undefined) return undefined;
  return {
    cause: lostAt === undefined ? 'No host is connected.' : 'This page has lost its connection, and keeps trying.',
    // This device's clock may differ from the server's.
    seconds: Math.min(room.graceSeconds, Math.ceil((endsAt - now) / 1000)),
  };
}

/** Such as "2 minutes". */
export function graceInWords(seconds: number): string {
  const [count, unit] = seconds % 60 === 0 ? [seconds / 60, 'minute'] : [Math.round(seconds), 'second'];
  return unit === 'second' && count > 120 ? clockFace(seconds) : `${count} ${unit}${count === 1 ? '' : 's'}`;
}
