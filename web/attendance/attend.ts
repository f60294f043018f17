import type { AttendanceReport } from '../../src/sync/protocol/attendance.ts';
import type { Listener } from '../listen/listener.ts';
import { localTime } from '../shared/connection.ts';
import { isService } from '../shared/moment.ts';
import { AttendanceReporter, type Progress } from './reporter.ts';

const TICK_MS = 1000;

/** Storage can be missing, full, or hold anything at all. Without it, a reload counts as another device. */
function loadProgress(key: string): Progress | undefined {
  try {
    const { service, device, seconds, reported } = JSON.parse(localStorage.getItem(key) ?? '{}');
    if (typeof service !== 'string' || typeof device !== 'string') return undefined;
    return { service, device, seconds: Number(seconds) || 0, reported: Number(reported) || 0 };
  } catch {
    return undefined;
  }
}

function keepProgress(key: string, progress: Progress): void {
  try {
    localStorage.setItem(key, JSON.stringify(progress));
  } catch {
    // The count goes on in memory.
  }
}

async function send(roomUrl: string, report: AttendanceReport): Promise<boolean> {
  try {
    const { status } = await fetch(`${roomUrl}attendance`, {
      method: 'POST',
      body: JSON.stringify(report),
      keepalive: true,
    });
    return status < 500 && status !== 429;
  } catch {
    return false;
  }
}

/** Has this page counted in its room's attendance, for as long as it is open. */
export function attend(listener: Listener): void {
  // By the room's id alone, as a signed link and the plain one lead to the same room.
  const key = `evensong.attendance.${listener.roomUrl.split('/').slice(-2)[0]}`;
  const reporter = new AttendanceReporter({
    load: () => loadProgress(key),
    keep: (progress) => keepProgress(key, progress),
    send: (report) => send(listener.roomUrl, report),
    random: Math.random,
  });
  const tick = (): void =>
    reporter.tick(localTime(), {
      service: listener.room.attendanceId,
      isListening: listener.mode === 'listening' && listener.step !== 'stalled' && isService(listener.playing),
      people: listener.preferences.people,
      listeners: listener.presence.listeners,
    });
  setInterval(tick, TICK_MS);
  addEventListener('pagehide', () => {
    tick();
    reporter.flush();
  });
}
