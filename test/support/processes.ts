import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { execa } from 'execa';

/** The ids of the processes that `parent` started and whose command line matches. */
export async function childrenOf(pattern, parent = process.pid) {
  const { stdout } = await execa('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args=']);
  return stdout.split('\n').flatMap((line) => {
    const [, pid, ppid, args] = /^\s*(\d+)\s+(\d+)\s(.*)/.exec(line) ?? [];
    return Number(ppid) === parent && pattern.test(args) ? [Number(pid)] : [];
  });
}

export const MIXER = /ffmpeg.*alimiter/;
export const DECODER = /ffmpeg.*-f flv -i pipe/;
export const SERVER_FFMPEG = /ffmpeg.*-nostdin/;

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
