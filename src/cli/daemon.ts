// What the commands that run until they are stopped have in common.
import { destination, pino } from 'pino';
import type { Log } from '../base/log.ts';

/** The handlers stay, because npm passes on the Ctrl+C that the terminal has already delivered. */
export function stopSignal(): Promise<string> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
}

/** A log that cannot be written, on a full disk say, must not stop the sound. */
export function openLog(level: string): Log {
  return pino(
    { level, base: null },
    destination(process.stderr.fd).on('error', () => {}),
  );
}
