import type { Step } from '../player/player.ts';
import { Clicks } from './clicks.ts';
import { type LinkFigures, measureLink } from './measure-link.ts';

/** People are asked for 15 s. Much less shows nothing, as a phone lets a page run on for a few seconds. */
const SHORTEST_LOCK_SECONDS = 10;

export type DeviceTestStage = 'start' | 'sound' | 'link' | 'lock' | 'done';

export interface Findings extends LinkFigures {
  heard?: boolean;
  step?: Step;
  /** Seconds by which the clock may be off. Absent if the room's socket did not answer. */
  uncertainty?: number;
  lock?: { hiddenSeconds: number; playedSeconds: number };
}

/** The checks, one after another, and what they found. */
export class DeviceTest {
  stage: DeviceTestStage = 'start';
  lockWasTooShort = false;
  readonly findings: Findings = {};
  readonly clicks: Clicks;
  readonly roomUrl: string;
  readonly #onChange: () => void;
  #hidden: { at: number; played: number } | undefined;

  constructor(roomUrl: string, onChange: () => void) {
    this.roomUrl = roomUrl;
    this.#onChange = onChange;
    document.addEventListener('visibilitychange', () => this.#noteVisibility());
    this.clicks = new Clicks(roomUrl, onChange);
  }

  start(): void {
    this.clicks.start();
    this.#go('sound');
  }

  async answer(heard: boolean): Promise<void> {
    this.#go('link');
    const figures = await measureLink(this.roomUrl);
    const { online, uncertainty } = this.clicks.connection;
    const clock = online && Number.isFinite(uncertainty) ? { uncertainty } : {};
    Object.assign(this.findings, figures, clock, { heard, step: this.clicks.step });
    // With no sound there is nothing to lose by locking.
    this.#go(heard ? 'lock' : 'done');
  }

  skipLock(): void {
    this.#go('done');
  }

  #go(stage: DeviceTestStage): void {
    this.stage = stage;
    this.#onChange();
  }

  #noteVisibility(): void {
    if (this.stage !== 'lock') return;
    // The date goes on while a phone sleeps, which `performance.now()` may not.
    const now = { at: Date.now() / 1000, played: this.clicks.playedSeconds() };
    const since = this.#hidden;
    this.#hidden = document.hidden && this.clicks.isOn ? now : undefined;
    if (document.hidden || !since) return;
    const lock = { hiddenSeconds: now.at - since.at, playedSeconds: now.played - since.played };
    this.lockWasTooShort = lock.hiddenSeconds < SHORTEST_LOCK_SECONDS;
    if (!this.lockWasTooShort) this.findings.lock = lock;
    this.#go(this.lockWasTooShort ? 'lock' : 'done');
  }
}
