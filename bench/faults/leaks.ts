import { quantile } from '../../src/base/math.ts';
import { children, commandOf, descriptors } from '../support/usage.ts';
import { type Rig, settle } from './rig.ts';
import { until } from './wait.ts';

/** The mixer, and an ffmpeg each for the music, the publisher's sound and the picture. */
const PROCESSES = 4;
/** In the first round, code is compiled and the stream's window fills. Later rounds are held to the end of that one. */
const MAX_GROWTH_MB = { warmingUp: { live: 24, resident: Infinity }, warm: { live: 8, resident: 50 } };
/** A count is the median of this many, which passes over a file that is open for a moment. */
const LOOKS = 9;

interface Counts {
  processes: number;
  descriptors: number;
}

export interface Usage extends Counts {
  /** JavaScript's objects and buffers, after a collection. */
  liveMb: number;
  residentMb: number;
}

/** Compares what one server process holds at the end of each round of faults with what it held before. */
export class Leaks {
  readonly readings: Usage[] = [];
  readonly #rig: Rig;
  readonly #patienceSeconds: number;

  constructor(rig: Rig, patienceSeconds: number) {
    this.#rig = rig;
    this.#patienceSeconds = patienceSeconds;
  }

  /** The first call takes the reading that later ones are held to. Returns what has leaked. */
  async check(): Promise<string[]> {
    const { subject, host, nuisances } = this.#rig;
    await settle(this.#rig);
    return host.paused(async () => {
      // Before the deaf clients leave, as they must not cost memory even while they stay.
      const { heapUsed, external, rss } = await subject.memory();
      for (const end of nuisances.splice(0)) end();
      const counts = await this.#countsAtRest();
      const usage = {
        ...counts,
        liveMb: Math.round((heapUsed + external) / 1e5) / 10,
        residentMb: Math.round(rss / 1e6),
      };
      const leaks = this.#compare(usage);
      this.readings.push(usage);
      return leaks;
    });
  }

  /** What is on its way out is no leak, so this waits for the counts to come down. */
  async #countsAtRest(): Promise<Counts> {
    const { pid } = this.#rig.subject.server;
    const [first] = this.readings;
    const seen: Counts[] = [];
    const median = (key: keyof Counts): number =>
      quantile(
        seen.slice(-LOOKS).map((counts) => counts[key]),
        0.5,
      );
    const usual = (): Counts => ({ processes: median('processes'), descriptors: median('descriptors') });
    const isAtRest = (): boolean => {
      const [running, open] = [children(pid), descriptors(pid)];
      if (running.join() !== children(pid).join()) return false;
      // Each process has three pipes, and the picture's has a fourth. They come and go with it, so they are left out.
      const pipes = running.reduce((sum, child) => sum + (commandOf(child).includes('pipe:3') ? 4 : 3), 0);
      seen.push({ processes: running.length, descriptors: open.length - pipes });
      const { processes, descriptors: count } = usual();
      return seen.length >= LOOKS && processes <= PROCESSES && count <= (first?.descriptors ?? Infinity);
    };
    await until('it is at rest', isAtRest, this.#patienceSeconds).catch(() => {});
    return usual();
  }

  #compare(usage: Usage): string[] {
    const { pid } = this.#rig.subject.server;
    const [first, second] = this.readings;
    if (!first) return [];
    const [before, most] = second ? [second, MAX_GROWTH_MB.warm] : [first, MAX_GROWTH_MB.warmingUp];
    return [
      usage.processes > PROCESSES && `a process leaked: ${children(pid).map(commandOf).join('; ')}`,
      usage.descriptors > first.descriptors && `a descriptor leaked: ${[...new Set(descriptors(pid))].join(' ')}`,
      usage.liveMb > before.liveMb + most.live && `memory leaked: from ${before.liveMb} to ${usage.liveMb} MB live`,
      usage.residentMb > before.residentMb + most.resident &&
        `memory leaked: from ${before.residentMb} to ${usage.residentMb} MB resident`,
    ].filter((leak) => leak !== false);
  }
}
