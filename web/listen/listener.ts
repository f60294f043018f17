import { clamp } from '../../src/base/math.ts';
import type { Playing, RoomView, ServerMessage } from '../../src/sync/protocol/messages.ts';
import { lastOf } from '../../src/sync/protocol/timeline.ts';
import { LinkMeter } from '../player/link-meter.ts';
import type { Player, Step } from '../player/player.ts';
import { Connection, localTime } from '../shared/connection.ts';
import { startHeartbeat } from '../shared/heartbeat.ts';
import { isService, sounding } from '../shared/moment.ts';
import type { PageFacts } from '../shared/page.ts';
import { wakeScreenInTap } from '../shared/screen-awake.ts';
import { PageOutputs } from './playback/outputs.ts';
import { PlayerSlot } from './playback/player-slot.ts';
import { SpeakingTurn } from './playback/speaking-turn.ts';
import { LEAD_SECONDS, reachOf, TimeShiftPosition } from './playback/time-shift-position.ts';
import { loadPreferences, type Preferences, savePreferences } from './preferences.ts';

/**
 * `dismissed` shows that the service has ended. The page is still ready to play the next one, but does not ask for
 * waiting music.
 */
export type Mode = 'new' | 'listening' | 'paused' | 'interrupted' | 'dismissed';

const WORTH_REJOINING_SECONDS = 0.5;
/** How long a locked iPhone is kept awake with nothing to hear, at some cost to its battery. */
const AWAKE_MINUTES: Partial<Record<Mode, number>> = { listening: 180, dismissed: 30 };

/** Everything that the listener page knows and does. It follows its room from one thing to the next with no new tap. */
export class Listener {
  mode: Mode = 'new';
  room: RoomView;
  presence: Omit<Extract<ServerMessage, { type: 'presence' }>, 'type'> = { listeners: 0, names: [] };
  /** The latest Amens, and when they came by `performance.now()`. */
  amen: { count: number; names: string[]; at: number } | undefined;
  preferences: Preferences = loadPreferences();
  readonly roomUrl: string;
  readonly connection: Connection;
  readonly link: LinkMeter = new LinkMeter();
  readonly #onChange: () => void;
  readonly #outputs: PageOutputs;
  readonly #slot: PlayerSlot;
  #timeShift: TimeShiftPosition | undefined;
  #turn: SpeakingTurn | undefined;
  #timer: number | undefined;
  /** What the server and the page were last told, as JSON. */
  #reported = '';
  #shown = '';

  constructor({ roomUrl, mediaUrl, name }: PageFacts, onChange: () => void) {
    this.roomUrl = roomUrl;
    this.room = { name };
    this.#onChange = onChange;
    this.#outputs = new PageOutputs({
      onRefused: () => this.#become('new'),
      onInterrupted: () => this.#become('interrupted'),
      // If another app has taken the sound after the service, the loop must not take it back.
      onLoopInterrupted: () => (this.mode === 'listening' ? this.#become('interrupted') : this.#outputs.letSleep()),
      onPictureHidden: () => this.#tick(),
      onInterruptionExplained: () => {
        if (this.mode === 'interrupted') this.#become('listening');
      },
    });
    this.connection = new Connection(roomUrl, {
      onMessage: (message) => this.#receive(message),
      onChange: () => {
        this.#reported = '';
        this.#tick();
      },
    });
    // If the cache or CDN fails, the server itself is better than silence.
    const bases = mediaUrl ? [mediaUrl, roomUrl] : [roomUrl];
    this.#slot = new PlayerSlot({ bases, outputs: this.#outputs, link: this.link, connection: this.connection });
    startHeartbeat(() => {
      this.connection.beat();
      this.#tick();
    });
    const wake = (): void => {
      if (this.mode === 'interrupted' && !document.hidden) this.#become('listening');
      else this.#tick();
    };
    document.addEventListener('visibilitychange', wake);
    document.addEventListener('resume', wake);
  }

  get step(): Step {
    return this.#player?.step ?? 'silent';
  }

  get trailing(): number {
    return this.#player?.trailing ?? 0;
  }

  /** Whether the player is silent because this listener is speaking, or has only just finished. */
  get hasTurn(): boolean {
    return this.#turn !== undefined;
  }

  /** Whether `goBack(0)` would bring this listener nearer to the others. */
  get canRejoin(): boolean {
    return this.behind > 0 || (this.step !== 'stalled' && (this.#player?.skippable ?? 0) > WORTH_REJOINING_SECONDS);
  }

  /** The seconds by which this listener has chosen to go back. */
  get behind(): number {
    return this.#timeShift?.seconds ?? 0;
  }

  /** The most that `behind` can now be. */
  get reach(): number {
    const { playing } = this;
    const now = this.connection.now();
    if (this.#turn) return 0;
    const reach = playing?.kind === 'broadcast' && now !== undefined ? reachOf(playing, now - this.trailing) : 0;
    return reach < LEAD_SECONDS ? 0 : reach;
  }

  /** The element that is showing the picture, if one is. */
  get video(): HTMLMediaElement | undefined {
    return this.#slot.video;
  }

  /** The server time of what this listener is hearing. */
  get time(): number | undefined {
    const now = this.connection.now();
    return now && now - this.trailing - this.behind;
  }

  /** What this listener is hearing, or would hear after a tap. */
  get playing(): Playing | undefined {
    if (this.#player) return this.#player.playing;
    if (this.#timeShift) return this.#timeShift.broadcast;
    return this.mode === 'dismissed' ? undefined : this.room.playing;
  }

  /** Call it synchronously from the tap's handler, or the browser will not allow sound. */
  listen(): void {
    if (this.mode === 'listening') return;
    this.#outputs.unlock();
    wakeScreenInTap();
    this.#become('listening');
  }

  /** The room goes on, so listening again rejoins it where it then is. */
  pause(): void {
    this.#become('paused');
    this.#outputs.holdLockScreen();
  }

  /** Goes to this many seconds behind the group, as far as can be. With 0, it rejoins the group. */
  goBack(seconds: number): void {
    const { playing, reach } = this;
    const isGoingBack = seconds > 0 && reach > 0 && playing?.kind === 'broadcast';
    this.#timeShift = isGoingBack
      ? new TimeShiftPosition(playing, clamp(Math.round(seconds), LEAD_SECONDS, reach))
      : undefined;
    if (!isGoingBack) this.#player?.rejoin();
    if (this.mode === 'listening') this.#tick();
    else this.listen();
  }

  /** Silences the player for a turn to speak. Call it from a tap, which lets the player come back without another. */
  beginTurn(): void {
    const { playing } = this.room;
    this.#turn = playing && new SpeakingTurn(playing.id);
    this.goBack(0);
  }

  /** Goes back to listening, as soon as that will not play this listener their own voice. */
  endTurn(hasSpoken: boolean): void {
    if (!this.#turn) return;
    this.#turn.end(hasSpoken ? this.connection.now() : undefined);
    // A phone may have paused the page's sound when the microphone was opened.
    this.#become(this.mode === 'interrupted' ? 'listening' : this.mode);
  }

  sayAmen(): void {
    this.connection.send({ type: 'amen' });
  }

  prefer(changes: Partial<Preferences>): void {
    this.preferences = { ...this.preferences, ...changes };
    savePreferences(this.preferences);
    this.#tick();
    this.#onChange();
  }

  get #player(): Player | undefined {
    return this.#slot.player;
  }

  #become(mode: Mode): void {
    this.mode = mode;
    this.#outputs.noteActivity();
    this.#tick();
  }

  #receive(message: ServerMessage): void {
    if (message.type === 'room') this.room = message;
    if (message.type === 'presence') this.presence = message;
    if (message.type === 'amen') this.amen = { ...message, at: performance.now() };
    this.#tick();
    this.#onChange();
  }

  #tick(): void {
    clearTimeout(this.#timer);
    const local = localTime();
    const now = this.connection.now(local);
    if (now !== undefined) {
      const nudged = now + this.preferences.nudgeMs / 1000;
      if (this.#timeShift && !this.#timeShift.follow(this.room, now)) this.#timeShift = undefined;
      const wanted = this.#choose(nudged - this.trailing - this.behind);
      this.#slot.play(wanted, { behind: this.behind, soundOnly: this.preferences.soundOnly });
      const wakeIn = this.#player?.tick(nudged - this.behind, local);
      if (wakeIn !== undefined) this.#timer = setTimeout(() => this.#tick(), wakeIn * 1000);
    }
    this.#outputs.keepAwake(AWAKE_MINUTES[this.mode] ?? 0, this.video !== undefined);
    this.#report();
  }

  /** What should be playing at `time`. It also ends a turn or a time shift that is over, and closes the service. */
  #choose(time: number): Playing | undefined {
    const { playing, ended } = this.room;
    if (this.#turn) {
      if (this.#turn.lasts(this.room, time)) return undefined;
      // They have heard the end already, in the monitor.
      if (ended?.id === this.#turn.broadcastId && this.mode !== 'paused') this.mode = 'dismissed';
      this.#turn = undefined;
    }
    if (this.#timeShift) {
      const { broadcast } = this.#timeShift;
      const { rate, at } = lastOf(broadcast.plan);
      if (rate === 1 || time < at) return this.mode === 'listening' ? broadcast : undefined;
      this.#timeShift = undefined;
      if (this.mode === 'listening') this.mode = 'dismissed';
    }
    // A listener who trails skips the end of the waiting music: a weak link needs that time to fetch the service.
    const isSkipped = !isService(ended) && playing !== undefined && this.trailing > 0;
    const hearingOut = ended !== undefined && ended.id === this.#player?.playing.id && !isSkipped;
    if (hearingOut && time >= lastOf(ended.plan).at && this.mode === 'listening') this.mode = 'dismissed';
    if (this.mode === 'dismissed' && isService(playing)) this.mode = 'listening';
    return this.mode !== 'listening' ? undefined : hearingOut ? sounding(this.room, time) : playing;
  }

  /** Tells the server and the page what has changed since they were last told. */
  #report(): void {
    const { mode, step, behind } = this;
    // It changes all the time while the listener catches up, and whole seconds are enough to tell.
    const trailing = Math.ceil(this.trailing);
    const inStep = step === 'in-step' && trailing + behind === 0;
    const status = { listening: mode === 'listening', name: this.preferences.name, inStep, trailing };
    if (JSON.stringify(status) !== this.#reported) this.connection.send({ type: 'status', ...status });
    this.#reported = JSON.stringify(status);

    const shown = JSON.stringify([
      mode,
      this.video !== undefined,
      step,
      trailing,
      behind,
      this.hasTurn,
      this.connection.online,
      this.#player?.playing.id,
    ]);
    if (shown !== this.#shown) this.#onChange();
    this.#shown = shown;
  }
}
