import { readFileSync } from 'node:fs';

/** The unit of CPU time in /proc. It is fixed, whatever the kernel's own tick rate. */
export const TICKS_A_SECOND = 100;

export interface ChildrenUsage {
  processes: number;
  /** Includes the time of children that have exited. */
  cpuSeconds: number;
  residentBytes: number;
}

const read = (pid: number, file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');

/** The ids of the child processes that one thread has started. Throws if there is no such process. */
export const childrenOf = (pid: number, thread: number = pid): number[] =>
  read(pid, `task/${thread}/children`).split(' ').filter(Boolean).map(Number);

/** Fields 14 to 17 of proc(5): a process's own time, and that of the children it has waited for. */
export function cpuTicksOf(pid: number): { own: number; waitedFor: number } {
  const stat = read(pid, 'stat');
  const fields = stat.slice(stat.lastIndexOf(') ') + 2).split(' ');
  const userAndSystem = (at: number): number => Number(fields[at]) + Number(fields[at + 1]);
  return { own: userAndSystem(11), waitedFor: userAndSystem(13) };
}

const residentBytesOf = (pid: number): number => 1024 * Number(/^VmRSS:\s+(\d+)/m.exec(read(pid, 'status'))?.[1] ?? 0);

/**
 * What this process's ffmpegs use; null without Linux's /proc. It is read synchronously, so that no child is reaped
 * between two reads.
 */
export function childrenUsage(): ChildrenUsage | null {
  try {
    const children = childrenOf(process.pid);
    const ticks = children.reduce((sum, pid) => sum + cpuTicksOf(pid).own, cpuTicksOf(process.pid).waitedFor);
    const residentBytes = children.reduce((sum, pid) => sum + residentBytesOf(pid), 0);
    return { processes: children.length, cpuSeconds: ticks / TICKS_A_SECOND, residentBytes };
  } catch {
    return null;
  }
}
