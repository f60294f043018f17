// What the commands that run until they are stopped have in common.
import { destination, pino } from 'pino';
import type { Log } from '../base/log.ts';

/**
 * Resolves at the first signal to stop. The handlers stay installed, because npm passes on the Ctrl+C that the terminal
 * has already delivered, and that second one would kill the process while it closes.
 */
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
