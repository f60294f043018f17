// What a process and its children use, from Linux's /proc.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const TICKS_PER_SECOND = 100;

const read = (pid: number, file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');

function family(pid: number): number[] {
  const children = read(pid, `task/${pid}/children`).split(' ').filter(Boolean);
  return [pid, ...children.flatMap((child) => family(Number(child)))];
}

const total = (pid: number, measure: (member: number) => number): number =>
  family(pid).reduce((sum, member) => sum + measure(member), 0);

/** Children that have exited count too. */
function cpuSeconds(pid: number): number {
  return total(pid, (member) => {
    const ticks = read(member, 'stat')
      .replace(/^.*\) /, '')
      .split(' ')
      .slice(11, 15);
    return ticks.reduce((sum, count) => sum + Number(count), 0) / TICKS_PER_SECOND;
  });
}

/** Per cent of one core, over the next `seconds`. */
export async function cpuShare(pid: number, seconds: number): Promise<number> {
  const before = cpuSeconds(pid);
  await sleep(seconds * 1000);
  return (100 * (cpuSeconds(pid) - before)) / seconds;
}

/** Proportional set size, in which a shared library is counted once. */
export function megabytes(pid: number): number {
  return total(pid, (member) => (Number(/^Pss: +(\d+)/m.exec(read(member, 'smaps_rollup'))?.[1]) * 1024) / 1e6);
}
