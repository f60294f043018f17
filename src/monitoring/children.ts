import { readFileSync } from 'node:fs';

/** Linux gives CPU time to programs in these units, whatever its own clock does. */
const TICKS_A_SECOND = 100;

export interface ChildrenUsage {
  processes: number;
  /** Those that have exited count too. */
  cpuSeconds: number;
  residentBytes: number;
}

const read = (pid: number | string, file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');

/** Fields 14 to 17 of proc(5): a process's own time, then that of the children it has waited for. */
function ticksOf(pid: number | string, whose: 'own' | 'waited for'): number {
  const stat = read(pid, 'stat');
  const [user, system] = stat
    .slice(stat.lastIndexOf(') ') + 2)
    .split(' ')
    .slice(whose === 'own' ? 11 : 13);
  return Number(user) + Number(system);
}

const residentBytesOf = (pid: string): number => 1024 * Number(/^VmRSS:\s+(\d+)/m.exec(read(pid, 'status'))?.[1] ?? 0);

/** What this process's ffmpegs use; null without Linux's /proc. It is read in one turn, so that none is reaped meanwhile. */
export function childrenUsage(): ChildrenUsage | null {
  try {
    const children = read(process.pid, `task/${process.pid}/children`).split(' ').filter(Boolean);
    const ticks = children.reduce((sum, pid) => sum + ticksOf(pid, 'own'), ticksOf(process.pid, 'waited for'));
    const residentBytes = children.reduce((sum, pid) => sum + residentBytesOf(pid), 0);
    return { processes: children.length, cpuSeconds: ticks / TICKS_A_SECOND, residentBytes };
  } catch {
    return null;
  }
}
