const MAX_CHUNK_STREAMS = 32;
/** The length of a chunk's message header, by the chunk's format. */
const HEADER_BYTES = [11, 7, 3, 0] as const;
/** In place of a timestamp, this says that one of four bytes follows the header. */
const EXTENDED = 0xffffff;
const SET_CHUNK_SIZE = 1;
const ABORT = 2;

export interface RtmpMessage {
  type: number;
  streamId: number;
  milliseconds: number;
  body: Buffer;
}

/** What a chunk leaves out is taken from the one before it on the same chunk stream. */
interface ChunkStream extends Omit<RtmpMessage, 'body'> {
  length: number;
  /** The last timestamp as it was written: a time in format 0, and otherwise a step. */
  stamp: number;
  isExtended: boolean;
  unfinished?: { body: Buffer; filled: number } | undefined;
}

/** Puts RTMP's interleaved chunks together into messages. `read` throws at anything that is not allowed. */
export class ChunkReader {
  /** How much may be allocated for unfinished messages. */
  maxUnfinishedBytes: number;
  readonly #onMessage: (message: RtmpMessage) => void;
  readonly #streams = new Map<number, ChunkStream>();
  #chunkSize = 128;
  /** The start of a header whose rest has yet to come. */
  #partialHeader: Buffer | undefined;
  #chunk: { stream: ChunkStream; left: number } | undefined;

  constructor(maxUnfinishedBytes: number, onMessage: (message: RtmpMessage) => void) {
    this.maxUnfinishedBytes = maxUnfinishedBytes;
    this.#onMessage = onMessage;
  }

  read(bytes: Buffer): void {
    let rest = this.#partialHeader ? Buffer.concat([this.#partialHeader, bytes]) : bytes;
    this.#partialHeader = undefined;
    while (rest.length > 0) {
      const headerBytes = this.#chunk ? 0 : this.#readHeader(rest);
      if (headerBytes === undefined) {
        this.#partialHeader = Buffer.from(rest);
        return;
      }
      rest = rest.subarray(headerBytes + this.#readBody(rest.subarray(headerBytes)));
    }
  }

  /** Returns the header's length, or nothing if it is not all there. */
  #readHeader(bytes: Buffer): number | undefined {
    const format = bytes.readUInt8(0) >> 6;
    const shortId = bytes.readUInt8(0) & 0x3f;
    // The ids 0 and 1 say that the real one follows, in one byte or in two.
    const at = shortId < 2 ? 2 + shortId : 1;
    let end = at + (HEADER_BYTES[format] ?? 0);
    if (bytes.length < end) return undefined;
    const stream = this.#streamOf(shortId < 2 ? 64 + bytes.readUIntLE(1, at - 1) : shortId);
    if (format < 3) {
      const isExtended = bytes.readUIntBE(at, 3) === EXTENDED;
      if (isExtended) end += 4;
      if (bytes.length < end) return undefined;
      stream.isExtended = isExtended;
      stream.stamp = isExtended ? bytes.readUInt32BE(end - 4) : bytes.readUIntBE(at, 3);
    } else if (stream.isExtended) {
      // The specification of 2012 repeats an extended timestamp here, and that of 2009 does not. Only the bytes tell.
      if (bytes.length < end + 4) return undefined;
      if ([stream.stamp, stream.milliseconds].includes(bytes.readUInt32BE(end))) end += 4;
    }
    if (format < 2) {
      stream.length = bytes.readUIntBE(at + 3, 3);
      stream.type = bytes.readUInt8(at + 6);
    }
    if (format === 0) stream.streamId = bytes.readUInt32LE(at + 7);
    if (stream.unfinished?.body.length !== stream.length) this.#beginMessage(stream, format);
    this.#chunk = { stream, left: Math.min(this.#chunkSize, stream.length - (stream.unfinished?.filled ?? 0)) };
    return end;
  }

  #streamOf(id: number): ChunkStream {
    const empty = { type: 0, streamId: 0, milliseconds: 0, length: 0, stamp: 0, isExtended: false };
    const stream = this.#streams.get(id) ?? empty;
    if (this.#streams.set(id, stream).size > MAX_CHUNK_STREAMS) throw new Error('too many chunk streams');
    return stream;
  }

  #beginMessage(stream: ChunkStream, format: number): void {
    stream.unfinished = undefined;
    let allocated = stream.length;
    for (const { unfinished } of this.#streams.values()) allocated += unfinished?.body.length ?? 0;
    if (allocated > this.maxUnfinishedBytes) throw new Error(`a message of ${stream.length} bytes is too large`);
    stream.milliseconds = ((format === 0 ? 0 : stream.milliseconds) + stream.stamp) % 2 ** 32;
    // No message is passed on until every byte of it has been filled.
    stream.unfinished = { body: Buffer.allocUnsafe(stream.length), filled: 0 };
  }

  /** Returns how many bytes it took. */
  #readBody(bytes: Buffer): number {
    const chunk = this.#chunk;
    const message = chunk?.stream.unfinished;
    if (!chunk || !message) return 0;
    const taken = bytes.copy(message.body, message.filled, 0, Math.min(chunk.left, bytes.length));
    message.filled += taken;
    chunk.left -= taken;
    if (chunk.left === 0) this.#chunk = undefined;
    if (message.filled === message.body.length) this.#finishMessage(chunk.stream, message.body);
    return taken;
  }

  #finishMessage(stream: ChunkStream, body: Buffer): void {
    const { type, streamId, milliseconds } = stream;
    stream.unfinished = undefined;
    if (type === SET_CHUNK_SIZE) {
      this.#chunkSize = body.readUInt32BE();
      if (this.#chunkSize === 0) throw new Error('a chunk size of 0');
    } else if (type === ABORT) this.#streamOf(body.readUInt32BE()).unfinished = undefined;
    else this.#onMessage({ type, streamId, milliseconds, body });
  }
}
