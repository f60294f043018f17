// The messages of the resumable microphone socket. docs/microphone.md describes the protocol.

/**
 * `first` begins a recording, `next` continues it, and `end` ends it. An `opening` repeats the first bytes of a
 * recording for a server that lacks the pieces before its number.
 */
const PIECE_KINDS = ['first', 'next', 'end', 'opening'] as const;

/** What comes before the sound in each binary message. */
export interface PieceLabel {
  /** Counted from 1, across all of a sender's recordings and sockets. */
  number: number;
  kind: (typeof PIECE_KINDS)[number];
  isMusic: boolean;
  /** The server time at which its last sound was captured. */
  capturedAt: number;
  /** How long after the recording began that was, by the sender's clock. */
  recordedSeconds?: number;
  /** For a singer: the time in the mix of the song that they were hearing just then. */
  sungAt?: number;
}

/**
 * `received` is the number of the last piece that need not be sent again, and `time` is the server time. `muted` is
 * there for a guest whom the host has muted.
 */
export type MicrophoneAnswer =
  { received: number; time: number; muted?: true } | { refused: string; startAgain?: true };

export const PIECE_LABEL_BYTES = 26;
/** Enough for the header of any browser's recording. */
export const OPENING_BYTES = 4096;
/** The longest outage that loses nothing, and the time that it takes to connect again. */
export const MAX_UNACKNOWLEDGED_SECONDS = 35;

const OFFSETS = { number: 0, kind: 4, isMusic: 5, capturedAt: 6, recordedSeconds: 14, sungAt: 18 };

export function writePieceLabel(label: PieceLabel): ArrayBuffer {
  const { number, kind, isMusic, capturedAt, recordedSeconds = 0, sungAt = 0 } = label;
  const bytes = new ArrayBuffer(PIECE_LABEL_BYTES);
  const view = new DataView(bytes);
  view.setUint32(OFFSETS.number, number);
  view.setUint8(OFFSETS.kind, PIECE_KINDS.indexOf(kind));
  view.setUint8(OFFSETS.isMusic, Number(isMusic));
  view.setFloat64(OFFSETS.capturedAt, capturedAt);
  view.setFloat32(OFFSETS.recordedSeconds, recordedSeconds);
  view.setFloat64(OFFSETS.sungAt, sungAt);
  return bytes;
}

/** Undefined if the message does not begin with a label. */
export function readPieceLabel(message: Uint8Array): PieceLabel | undefined {
  if (message.length < PIECE_LABEL_BYTES) return undefined;
  const view = new DataView(message.buffer, message.byteOffset);
  const number = view.getUint32(OFFSETS.number);
  const kind = PIECE_KINDS[view.getUint8(OFFSETS.kind)];
  const capturedAt = view.getFloat64(OFFSETS.capturedAt);
  const recordedSeconds = view.getFloat32(OFFSETS.recordedSeconds);
  const sungAt = view.getFloat64(OFFSETS.sungAt);
  if (number === 0 || !kind || ![capturedAt, recordedSeconds, sungAt].every(Number.isFinite)) return undefined;
  const isMusic = view.getUint8(OFFSETS.isMusic) === 1;
  return { number, kind, isMusic, capturedAt, recordedSeconds, sungAt: sungAt || undefined };
}
