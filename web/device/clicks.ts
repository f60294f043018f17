import { CLICK_LOOP_SECONDS, CLICK_TRACK_SECONDS, CLICK_TRACK_URL } from '../../src/sync/protocol/device-test.ts';
import type { SessionView } from '../../src/sync/protocol/messages.ts';
import { positionAt } from '../../src/sync/protocol/timeline.ts';
import { changePreferences, loadPreferences } from '../listen/preferences.ts';
import { LinkMeter } from '../player/link-meter.ts';
import { MediaOutput } from '../player/media-output.ts';
import { claimAudioSession } from '../player/phone.ts';
import { Player, type Step } from '../player/player.ts';
import { Connection, localTime } from '../shared/connection.ts';
import { startHeartbeat } from '../shared/heartbeat.ts';

/** The click track as a session. It began on a whole loop of the server's clock, so all devices click together. */
function clickSession(now: number): SessionView {
  const at = Math.floor(now / CLICK_LOOP_SECONDS) * CLICK_LOOP_SECONDS;
  return {
    kind: 'session',
    id: 'clicks',
    url: CLICK_TRACK_URL,
    plan: [{ position: 0, at, rate: 1 }],
    seconds: CLICK_TRACK_SECONDS,
    ...{ renditions: [], leadIn: 0, slides: [], title: '', items: [], wordsUrl: '' },
  };
}

/** Plays the clicks as a service is played. It never tells the room that it listens, so nothing starts there. */
export class Clicks {
  isOn = false;
  nudgeMs: number = loadPreferences().nudgeMs;
  readonly connection: Connection;
  readonly #roomUrl: string;
  readonly #onChange: () => void;
  readonly #output: MediaOutput;
  readonly #link = new LinkMeter();
  #player: Player | undefined;
  #timer: number | undefined;
  #played = { total: 0, ofThisLoad: 0 };
  #shown = '';

  constructor(roomUrl: string, onChange: () => void) {
    this.#roomUrl = roomUrl;
    this.#onChange = onChange;
    this.#output = new MediaOutput('audio', { onRefused: () => this.stop(), onInterrupted: () => this.stop() });
    document.body.append(this.#output.element);
    this.connection = new Connection(roomUrl, { onMessage: () => {}, onChange: () => this.#tick() });
    startHeartbeat(() => {
      this.connection.beat();
      this.#tick();
    });
  }

  get step(): Step {
    return this.#player?.step ?? (this.isOn ? 'joining' : 'silent');
  }

  /** The seconds that have really been played. The position would not do, as it also moves by seeking. */
  playedSeconds(): number {
    const { played } = this.#output.element;
    let ofThisLoad = 0;
    for (let index = 0; index < played.length; index++) ofThisLoad += played.end(index) - played.start(index);
    this.#played = { total: this.#played.total + Math.max(0, ofThisLoad - this.#played.ofThisLoad), ofThisLoad };
    return this.#played.total;
  }

  /** Call it synchronously from the tap's handler, or the browser will not allow sound. */
  start(): void {
    if (this.isOn) return;
    claimAudioSession('playback');
    this.#output.unlock();
    this.isOn = true;
    this.#tick();
  }

  stop(): void {
    this.isOn = false;
    this.#tick();
  }

  nudge(nudgeMs: number): void {
    this.nudgeMs = nudgeMs;
    changePreferences({ nudgeMs });
    this.#tick();
  }

  #tick(): void {
    clearTimeout(this.#timer);
    this.playedSeconds();
    const local = localTime();
    const now = this.connection.now(local);
    const position = this.#player && now !== undefined ? positionAt(this.#player.playing.plan, now) : 0;
    // The track has run out, or a restarted server has another clock.
    if (!this.isOn || position > CLICK_TRACK_SECONDS || (now ?? Infinity) < (this.#player?.playing.plan[0].at ?? 0)) {
      this.#player?.close();
      this.#player = undefined;
    }
    if (this.isOn && now !== undefined) {
      const source = { bases: [this.#roomUrl], withPicture: false, query: '', lead: 0, link: this.#link };
      this.#player ??= new Player(clickSession(now), source, this.#output, this.connection);
      // Clicks that trail the others are of no use for matching.
      if (this.#player.skippable > 0) this.#player.rejoin();
      const wakeIn = this.#player.tick(now + this.nudgeMs / 1000, local);
      this.#timer = setTimeout(() => this.#tick(), wakeIn * 1000);
    }
    const shown = `${this.step} ${this.nudgeMs}`;
    if (shown !== this.#shown) this.#onChange();
    this.#shown = shown;
  }
}
