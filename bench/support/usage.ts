// What a process and its children use, from Linux's /proc.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../src/base/errors.ts';
import { childrenOf, cpuTicksOf, TICKS_A_SECOND } from '../../src/features/status/children.ts';

const ESTABLISHED = '01';

/** A process, or a descriptor, can go at any moment. */
function unlessGone<Seen>(look: () => Seen): Seen | undefined {
  try {
    return look();
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ESRCH') return undefined;
    throw error;
  }
}

const read = (pid: number, file: string): string =>
  unlessGone(() => readFileSync(`/proc/${pid}/${file}`, 'utf8')) ?? '';

export const children = (pid: number, thread?: number): number[] => unlessGone(() => childrenOf(pid, thread)) ?? [];

/** Empty for a process that has ended. */
export const commandOf = (pid: number): string => read(pid, 'cmdline').replaceAll('\0', ' ');

export const isStopped = (pid: number): boolean => /\) T /.test(read(pid, 'stat'));

/** What a process has open, apart from TCP connections that the other end is still holding. */
export function descriptors(pid: number): string[] {
  const rows = read(pid, 'net/tcp')
    .split('\n')
    .map((row) => row.trim().split(/ +/));
  const connected = new Set(rows.filter((row) => row[3] === ESTABLISHED).map((row) => `socket:[${row[9]}]`));
  return readdirSync(`/proc/${pid}/fd`)
    .map((fd) => unlessGone(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? '')
    .filter((target) => target && !connected.has(target));
}

/** Those of a process and of all that it has started, from whichever thread. */
export function threads(pid: number): { id: number; name: string }[] {
  const ids = (unlessGone(() => readdirSync(`/proc/${pid}/task`)) ?? []).map(Number);
  return ids.flatMap((id) => [
    { id, name: read(pid, `task/${id}/comm`).trim() },
    ...children(pid, id).flatMap(threads),
  ]);
}

const family = (pid: number): number[] => [pid, ...children(pid).flatMap(family)];

const total = (pid: number, measure: (member: number) => number): number =>
  family(pid).reduce((sum, member) => sum + measure(member), 0);

/** Children that have exited count too. */
function cpuSeconds(pid: number): number {
  return total(pid, (member) => {
    const ticks = unlessGone(() => cpuTicksOf(member));
    return ticks ? (ticks.own + ticks.waitedFor) / TICKS_A_SECOND : 0;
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
  return total(pid, (member) => (Number(/^Pss: +(\d+)/m.exec(read(member, 'smaps_rollup'))?.[1] ?? 0) * 1024) / 1e6);
}
