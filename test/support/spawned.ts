import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';

/** Notes each process that this one starts, however briefly it lives, until `stop`. */
export function watchProcesses() {
  const started: ChildProcess[] = [];
  const note = (message) => void started.push(message.process);
  subscribe('child_process', note);
  return {
    started,
    encoders: () => started.filter((child) => /-c:a (aac|libmp3lame) /.test(child.spawnargs.join(' '))),
    alive: () => started.filter((child) => child.pid && child.exitCode === null && child.signalCode === null),
    stop: () => void unsubscribe('child_process', note),
  };
}
