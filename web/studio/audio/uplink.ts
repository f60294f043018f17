import { Backoff } from '../../../src/base/backoff.ts';
import { MAX_BACKLOG_SECONDS } from '../../../src/contract/backlog.ts';
import { translatable } from '../../../src/contract/languages.ts';
import { GUEST_REFUSALS } from '../../../src/contract/refusals.ts';
import { localTime } from '../../shared/connection.ts';
import { randomId } from '../../shared/random-id.ts';
import type { Api } from '../api.ts';
import { Capture, type SongTime } from './capture.ts';
import type { Microphone } from './microphone.ts';
import { Outbox } from './outbox.ts';
import { recordingFormat } from './recorder.ts';
import { UplinkSocket } from './uplink-socket.ts';

export type UplinkState = 'off' | 'connecting' | 'on' | 'reconnecting';

const STEP_MS = 100;
const RETRY_SECONDS = { first: 0.2, max: 1 };
/** After a restart, a guest is refused until the host is back, so it does not give up at the first refusal. */
const MAX_REFUSALS = { atFirst: 4, later: 8 };
/** How often the room may drop its sound before it gives up. */
const MAX_FAULTS = 4;
const FAULTS_FORGOTTEN_AFTER_SECONDS = 60;
/** Turning the microphone off in an outage must not lose what the outage alone would have kept. */
const FINISH_WITHIN_SECONDS = MAX_BACKLOG_SECONDS + 5;
const GAP_SHOWN_SECONDS = 60;
const GAP = translatable('The connection was lost for too long, so some of what you said was not heard.');
const UNSENT = translatable('There was no connection, so the last of what you said may not have been heard.');

const NOT_LIVE = translatable('The host is not live yet.');
/** After one of these, only the speaker's own tap may put them on air. */
const FINAL_REFUSALS: readonly string[] = Object.values(GUEST_REFUSALS);

/** What lasts from going live until the microphone is off, over any number of sockets. */
interface Sender {
  id: string;
  outbox: Outbox;
  capture: Capture;
  gapsShown: number;
}

/**
 * Sends a microphone to a room, and reconnects by itself until it is stopped or the room turns it away. What is said
 * meanwhile is sent once it is back.
 */
export class Uplink {
  state: UplinkState = 'off';
  /** Whether the host has muted this guest, as the room last said. */
  isMuted = false;
  /** Why the room turned it away. */
  refusal: string | undefined;
  /** Tells the speaker that some of their words were lost. */
  loss: string | undefined;
  readonly #api: Pick<Api, 'socket'>;
  readonly #path: string;
  readonly #microphone: Microphone;
  readonly #onChange: () => void;
  readonly #songTimeAt: SongTime;
  readonly #backoff = new Backoff(RETRY_SECONDS);
  #sender: Sender | undefined;
  #socket: UplinkSocket | undefined;
  #timer: number | undefined;
  #connectAt = 0;
  #gapAt = 0;
  #refusalsLeft = 0;
  #faults = 0;
  /** When the room first let it in after the last fault. */
  #recoveredAt: number | undefined;
  #finishing: { by: number; done: Promise<void>; resolve(): void } | undefined;

  constructor(
    api: Pick<Api, 'socket'>,
    path: string,
    microphone: Microphone,
    onChange: () => void,
    songTimeAt: SongTime,
  ) {
    this.#songTimeAt = songTimeAt;
    this.#api = api;
    this.#path = path;
    this.#microphone = microphone;
    this.#onChange = onChange;
  }

  /** Whether it is on, or is off and still sending what was said. */
  get isSending(): boolean {
    return this.#sender !== undefined;
  }

  /** With `patiently`, it keeps trying through any number of refusals until it is first let in. */
  start(patiently: boolean): void {
    this.refusal = this.loss = undefined;
    this.#finishing?.resolve();
    this.#finishing = undefined;
    this.#backoff.reset();
    this.#refusalsLeft = patiently ? Infinity : MAX_REFUSALS.atFirst;
    this.#faults = this.#connectAt = 0;
    this.#sender ??= this.#newSender();
    this.#timer ??= setInterval(() => this.#step(), STEP_MS);
    this.#become('connecting');
    this.#step();
  }

  /** Stops recording at once. Resolves when the room has all that was said, or it has been waited for too long. */
  finish(): Promise<void> {
    if (!this.#sender) return Promise.resolve();
    if (this.#finishing) return this.#finishing.done;
    let resolve = (): void => {};
    const done = new Promise<void>((settle) => {
      resolve = settle;
    });
    this.#finishing = { by: localTime() + FINISH_WITHIN_SECONDS, done, resolve };
    this.#sender.capture.stop();
    this.#become('off');
    this.#step();
    return done;
  }

  close(): void {
    clearInterval(this.#timer);
    this.#socket?.close();
    this.#sender?.capture.stop();
    this.#finishing?.resolve();
    this.#timer = this.#socket = this.#sender = this.#finishing = undefined;
    this.state = 'off';
    this.#onChange();
  }

  #become(state: UplinkState): void {
    if (state === this.state) return;
    this.state = state;
    this.#onChange();
  }

  #noteMuted(isMuted: boolean): void {
    if (isMuted === this.isMuted) return;
    this.isMuted = isMuted;
    this.#onChange();
  }

  #newSender(): Sender {
    const outbox = new Outbox();
    const capture = new Capture(this.#microphone, outbox, () => this.#socket?.sendDue(), this.#songTimeAt);
    return { id: randomId(), outbox, capture, gapsShown: 0 };
  }

  /** Does whatever is due. */
  #step(): void {
    const sender = this.#sender;
    if (!sender) return;
    if (this.#finishing) {
      const isAllSent = sender.outbox.isEmpty && !sender.capture.isRecording;
      if (isAllSent || localTime() > this.#finishing.by) {
        if (!isAllSent) this.loss = UNSENT;
        this.close();
        return;
      }
    }
    // Nothing is recorded until the room first lets it in: a guest who is waiting does not expect to be heard.
    if (this.state === 'on' || this.state === 'reconnecting') sender.capture.keepRecording();
    if (this.#socket?.isDead) this.#retry();
    if (!this.#socket && localTime() >= this.#connectAt) this.#connect(sender);
    this.#showGaps(sender);
  }

  #showGaps(sender: Sender): void {
    if (sender.outbox.gaps > sender.gapsShown) this.#gapAt = localTime();
    else if (this.loss !== GAP || localTime() < this.#gapAt + GAP_SHOWN_SECONDS) return;
    this.loss = sender.outbox.gaps > sender.gapsShown ? GAP : undefined;
    sender.gapsShown = sender.outbox.gaps;
    this.#onChange();
  }

  #connect({ id, outbox }: Sender): void {
    const socket = this.#api.socket(`${this.#path}?format=${recordingFormat()}&sender=${id}`);
    this.#socket = new UplinkSocket(socket, outbox, {
      onProgress: (isMuted) => {
        this.#noteMuted(isMuted);
        this.#backoff.reset();
        this.#refusalsLeft = MAX_REFUSALS.later;
        this.#recoveredAt ??= localTime();
        if (localTime() >= this.#recoveredAt + FAULTS_FORGOTTEN_AFTER_SECONDS) this.#faults = 0;
        if (!this.#finishing) this.#become('on');
        this.#step();
      },
      onRefused: (reason, startAgain) => this.#onRefused(reason, startAgain),
      onLost: (byRoom) => (byRoom && this.#finishing ? this.close() : this.#retry()),
    });
  }

  #onRefused(reason: string, startAgain: boolean): void {
    const isFinal = this.#finishing !== undefined || FINAL_REFUSALS.includes(reason);
    if (isFinal || --this.#refusalsLeft <= 0 || (startAgain && ++this.#faults >= MAX_FAULTS)) {
      // A guest who was cut off when the broadcast ended was not there to be told.
      const hasMissedEnd = reason === NOT_LIVE && this.state === 'reconnecting';
      this.refusal = hasMissedEnd ? GUEST_REFUSALS.ended : reason;
      this.close();
      return;
    }
    if (startAgain) {
      this.#recoveredAt = undefined;
      this.#sender?.capture.stop();
      this.#sender = this.#newSender();
    }
    this.#retry();
  }

  #retry(): void {
    this.#socket?.close();
    this.#socket = undefined;
    this.#connectAt = localTime() + this.#backoff.next();
    if (this.state === 'on') this.#become('reconnecting');
  }
}
