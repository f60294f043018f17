import { type MicrophoneAnswer, writePieceLabel } from '../../../src/contract/microphone-socket.ts';
import { ClockEstimate } from '../../../src/sync/client/clock-estimate.ts';
import { localTime } from '../../shared/connection.ts';
import type { Outbox } from './outbox.ts';

/** A socket over which nothing is acknowledged for this long is dead, even if it seems open. */
const ANSWER_WITHIN_SECONDS = 4;
/** After many failures, Chromium holds a new socket back for up to 5 s before it tries it. */
const OPEN_WITHIN_SECONDS = 6;
const PROBE_EVERY_SECONDS = 2;
const NORMAL_CLOSURE = 1000;

export interface UplinkSocketEvents {
  /** The room has let it in, or has acknowledged more. */
  onProgress(isMuted: boolean): void;
  onRefused(reason: string, startAgain: boolean): void;
  /** `byRoom` if the room closed it on purpose, as at the end of a broadcast. */
  onLost(byRoom: boolean): void;
}

/** One connection, over which an outbox is emptied. */
export class UplinkSocket {
  readonly #socket: WebSocket;
  readonly #outbox: Outbox;
  readonly #events: UplinkSocketEvents;
  readonly #clock = new ClockEstimate();
  /** The piece whose round trip is being timed. The first trip is the opening of the socket. */
  #probe: { number: number; sent: number } | undefined = { number: 0, sent: localTime() };
  #probedAt = 0;
  #answeredAt = localTime();
  #isAdmitted = false;

  constructor(socket: WebSocket, outbox: Outbox, events: UplinkSocketEvents) {
    this.#socket = socket;
    this.#outbox = outbox;
    this.#events = events;
    socket.onmessage = ({ data }) => this.#hear(JSON.parse(data));
    socket.onclose = ({ code }) => events.onLost(code === NORMAL_CLOSURE);
  }

  get isDead(): boolean {
    return localTime() > this.#answeredAt + (this.#isAdmitted ? ANSWER_WITHIN_SECONDS : OPEN_WITHIN_SECONDS);
  }

  sendDue(): void {
    if (!this.#isAdmitted) return;
    for (const { sound, ...label } of this.#outbox.takeDue()) {
      const capturedAt = this.#clock.serverTime(label.capturedAt) ?? 0;
      this.#socket.send(new Blob([writePieceLabel({ ...label, capturedAt }), sound]));
      if (localTime() > this.#probedAt + PROBE_EVERY_SECONDS)
        this.#probe ??= { number: label.number, sent: localTime() };
    }
  }

  close(): void {
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
  }

  #hear(answer: MicrophoneAnswer): void {
    if ('refused' in answer) {
      this.#events.onRefused(answer.refused, answer.startAgain ?? false);
      return;
    }
    const now = localTime();
    if (this.#probe && answer.received >= this.#probe.number) {
      this.#clock.add({ sent: this.#probe.sent, server: answer.time, received: now });
      this.#probe = undefined;
      this.#probedAt = now;
    }
    // Answers that acknowledge nothing new can come over a link that is dead in the other direction.
    if (!this.#isAdmitted) this.#outbox.resume(answer.received);
    else if (!this.#outbox.acknowledge(answer.received) && !this.#outbox.isEmpty) return;
    this.#isAdmitted = true;
    this.#answeredAt = now;
    this.sendDue();
    this.#events.onProgress(answer.muted ?? false);
  }
}
