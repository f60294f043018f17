import { MAX_UNACKNOWLEDGED_SECONDS, OPENING_BYTES, type PieceLabel } from '../../../src/contract/microphone-socket.ts';

/** Each gap costs the server a new decoder, so sound is dropped seconds at a time. */
const DROP_SECONDS = 5;
/** The most pieces that are on their way at once, which bounds what a slow socket holds. */
const WINDOW = 100;

/** `capturedAt` is on this device's clock. */
export interface OutgoingPiece extends PieceLabel {
  sound: Blob;
}

type SongTiming = Pick<PieceLabel, 'recordedSeconds' | 'sungAt'>;

interface Recording {
  isMusic: boolean;
  opening: Blob;
}

/** Numbers a microphone's pieces, keeps them until the server acknowledges them, and says which to send next. */
export class Outbox {
  /** How many times sound has been left out, because it was kept too long. */
  gaps = 0;
  #kept: (OutgoingPiece & { recording: Recording })[] = [];
  #recording: Recording | undefined;
  #lastNumber = 0;
  #acknowledged = 0;
  /** The last piece that the server has, or that is on its way over the present socket. */
  #sent = 0;

  get isEmpty(): boolean {
    return this.#kept.length === 0;
  }

  /** The first piece, and the first after `endRecording`, begins a recording. */
  add(sound: Blob, isMusic: boolean, capturedAt: number, timing?: SongTiming): void {
    const kind = this.#recording ? 'next' : 'first';
    const recording = this.#recording ?? { isMusic, opening: new Blob() };
    this.#recording = recording;
    if (recording.opening.size < OPENING_BYTES) {
      recording.opening = new Blob([recording.opening, sound]).slice(0, OPENING_BYTES);
    }
    this.#keep(kind, sound, recording, capturedAt, timing);
  }

  endRecording(now: number): void {
    if (this.#recording) this.#keep('end', new Blob(), this.#recording, now);
    this.#recording = undefined;
  }

  /** Takes the first answer on a new socket. A server that has restarted has received nothing. */
  resume(received: number): void {
    this.#sent = received;
    this.acknowledge(received);
  }

  /** Returns whether more is acknowledged than before. */
  acknowledge(received: number): boolean {
    if (received <= this.#acknowledged) return false;
    this.#acknowledged = received;
    this.#kept = this.#kept.filter(({ number }) => number > received);
    return true;
  }

  /** What to send now, in order. It counts as sent until the next `resume`. */
  takeDue(): OutgoingPiece[] {
    const due: OutgoingPiece[] = [];
    const unsent = this.#kept.slice(0, WINDOW).filter(({ number }) => number > this.#sent);
    for (const { recording, ...piece } of unsent) {
      if (piece.number > Math.max(this.#sent, this.#acknowledged) + 1) this.gaps++;
      const isAfterGap = piece.number > this.#sent + 1;
      if (isAfterGap && piece.kind !== 'first') due.push({ ...piece, kind: 'opening', sound: recording.opening });
      due.push(piece);
      this.#sent = piece.number;
    }
    return due;
  }

  #keep(kind: PieceLabel['kind'], sound: Blob, recording: Recording, capturedAt: number, timing?: SongTiming): void {
    this.#kept.push({
      number: ++this.#lastNumber,
      kind,
      isMusic: recording.isMusic,
      capturedAt,
      ...timing,
      sound,
      recording,
    });
    const keptFrom = capturedAt - MAX_UNACKNOWLEDGED_SECONDS;
    if ((this.#kept[0]?.capturedAt ?? capturedAt) >= keptFrom) return;
    this.#kept = this.#kept.filter((piece) => piece.capturedAt >= keptFrom + DROP_SECONDS);
  }
}
