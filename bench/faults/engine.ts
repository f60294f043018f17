// One fault run, for the short test and the long benchmark alike. docs/faults.md has the method.
import { messageOf } from '../../src/base/errors.ts';
import type { DeskJson } from '../../src/contract/answers/rooms.ts';
import { Scope } from '../support/scope.ts';
import { NO_SMALL_DISK, smallDisk } from './disk.ts';
import { type Fault, MAX_SILENCE } from './fault.ts';
import { Leaks, type Usage } from './leaks.ts';
import { MACHINE_FAULTS } from './machine-faults.ts';
import { PROCESS_FAULTS } from './process-faults.ts';
import { buildRig, type Rig, settle } from './rig.ts';
import { silenceIn } from './silence.ts';
import { Subject } from './subject.ts';
import { now, until } from './wait.ts';
import { lostAmong, wholeWordsIn } from './words.ts';

export const FAULTS: readonly Fault[] = [...PROCESS_FAULTS, ...MACHINE_FAULTS];
/** A restart would hide a leak, so there is none in this much of the run. */
const SHARE_WITHOUT_RESTARTS = 2 / 3;

export interface RunOptions {
  seed: number;
  /** Every fault happens once, however short this is. */
  seconds: number;
  /** Whether to judge against real time too, which needs a machine with nothing else to do. */
  paced: boolean;
  faults?: readonly Fault[];
  /** The URL of a module to load into the server. */
  preload?: string;
  /** How long a process or a descriptor may take to go. */
  leakSeconds?: number;
  say?(line: string): void;
}

export interface Report {
  /** `lostWords` is absent where they cannot be counted. */
  outcomes: { fault: string; silence: number; lostWords: number | undefined }[];
  /** Before the first round of faults, and after each one until the restarts begin. */
  usage: Usage[];
  acknowledged: number;
  skipped: string[];
  failures: string[];
}

function shuffled(faults: readonly Fault[], random: () => number): Fault[] {
  const drawn = faults.map((fault) => ({ fault, place: random() }));
  return drawn.sort((a, b) => a.place - b.place).map(({ fault }) => fault);
}

/** Waits for a whole word that begins after now, and returns the index of a moment at or before its start. */
async function nextWholeWord({ listener: { moments } }: Rig): Promise<number> {
  const from = moments.length;
  await until('a whole word is heard', () => wholeWordsIn(moments.slice(from)).length > 0);
  return from;
}

/** What is lost behind a backlog is missed only once that has been played. */
async function hearBacklog(rig: Rig): Promise<void> {
  const { sources } = await rig.api<DeskJson>('GET', '/rooms/main/desk');
  await rig.hear('the backlog is played', sources.voice?.backlogSeconds ?? 0);
}

async function inflictAll(rig: Rig, faults: readonly Fault[], options: RunOptions, report: Report): Promise<void> {
  const { seconds, paced, leakSeconds = 60, say } = options;
  const { listener, host, subject } = rig;
  const fail = (...lines: string[]): void => void report.failures.push(...lines);
  const recovered = (): Promise<void> =>
    rig.hear('the voice is heard', 0, ({ voice, late }) => voice && !(paced && late));
  const audit = async (when: string): Promise<void> =>
    fail(...(await host.lost()).map((path) => `${when}: lost ${path}`));

  await recovered();
  const began = now();
  const leaks = new Leaks(rig, leakSeconds);
  report.usage = leaks.readings;
  // Each fault is judged from where the one before left off, so that no moment goes unjudged.
  let judgedTo = listener.moments.length - 1;
  let countedTo = await nextWholeWord(rig);

  async function inflict({ name, kind, words, inflict }: Fault): Promise<void> {
    const countedFrom = countedTo;
    try {
      if (kind === 'restart') await settle(rig);
      await rig.dawdle(1);
      await inflict(rig);
      await recovered();
      if (words === 'mayBeLost') await hearBacklog(rig);
      countedTo = await nextWholeWord(rig);
    } catch (error) {
      throw new Error(`${name}: ${messageOf(error)}`);
    }
    const silence = silenceIn(listener.moments.slice(judgedTo), paced ? subject.backAt : undefined);
    judgedTo = listener.moments.length - 1;
    const isCounted = kind !== 'restart' && words !== 'uncounted';
    const lostWords = isCounted ? lostAmong(wholeWordsIn(listener.moments.slice(countedFrom))) : undefined;
    report.outcomes.push({ fault: name, silence, lostWords });
    say?.(
      `${(now() - began).toFixed(0).padStart(5)} s  ${name}: ${silence} s of silence, words lost: ${lostWords ?? 'not counted'}`,
    );
    if (lostWords && !words) fail(`${name}: words lost: ${lostWords}, of none allowed`);
    if (!(silence <= MAX_SILENCE[kind])) fail(`${name}: ${silence} s of silence, of ${MAX_SILENCE[kind]} s allowed`);
    if (kind === 'restart') await audit(name);
  }

  const restarts = faults.filter(({ kind }) => kind === 'restart');
  const others = faults.filter(({ kind }) => kind !== 'restart');
  await leaks.check();
  // The first round keeps its order, which starts the slowest recoveries first.
  for (let round = others; round === others || now() < began + seconds * SHARE_WITHOUT_RESTARTS; ) {
    for (const fault of round) await inflict(fault);
    fail(...(await leaks.check()));
    round = shuffled(others, rig.random);
  }
  await audit('before any restart');
  for (const fault of restarts) await inflict(fault);
  while (now() < began + seconds) {
    for (const fault of shuffled([...faults, ...restarts], rig.random))
      if (now() < began + seconds) await inflict(fault);
  }
  await settle(rig);
  await audit('at the end');
  await subject.stop('SIGTERM');
  await listener.close();
}

/** Stops at the first fault from which the server does not recover. */
export function runFaults(options: RunOptions): Promise<Report> {
  return Scope.run(async (scope) => {
    const disk = await smallDisk(scope, 128 + Math.ceil(options.seconds / 10));
    const subject = new Subject(scope, disk, options.preload);
    const rig = await buildRig(scope, { ...options, subject, disk });
    scope.defer(() => rig.nuisances.map((end) => end()));
    const { faults = FAULTS } = options;
    const possible = faults.filter(({ needsDisk }) => disk || !needsDisk);
    const skipped = faults.filter((fault) => !possible.includes(fault)).map(({ name }) => `${name}: ${NO_SMALL_DISK}`);
    const report: Report = { outcomes: [], usage: [], acknowledged: 0, skipped, failures: [] };
    await inflictAll(rig, possible, options, report).catch((error) =>
      report.failures.push([messageOf(error), 'The end of the server’s log:', ...subject.log].join('\n')),
    );
    report.failures.push(...rig.host.complaints, ...rig.listener.complaints);
    return { ...report, acknowledged: rig.host.acknowledged };
  });
}
