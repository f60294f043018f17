import logger from 'node-media-server/src/core/logger.js';
import Rtmp from 'node-media-server/src/protocol/rtmp.js';
import { messageOf } from '../../base/errors.ts';

/** What one peer can make the parser allocate: room for commands, and with a key, for large video frames. */
const MAX_BUFFERED_BYTES = { stranger: 64 << 10, publisher: 32 << 20 };
const MAX_CHUNK_STREAMS = 32;

// The library's log is switched off, because it prints what a peer sends to the console, stream keys included.
logger.log = () => {};

export interface RtmpRequests {
  /** Throws to refuse. */
  publish(streamKey: string): void;
  unpublish(): void;
}

/** node-media-server's parser, made to distrust its peer. `parserData` throws at anything that is not allowed. */
export class RtmpParser extends Rtmp {
  readonly #requests: RtmpRequests;
  #publishing = false;

  constructor(requests: RtmpRequests) {
    super();
    this.#requests = requests;
  }

  protected override packetParse(): void {
    super.packetParse();
    if (this.inPackets.size > MAX_CHUNK_STREAMS) throw new Error('too many chunk streams');
  }

  protected override packetAlloc(): void {
    const { header, capacity } = this.parserPacket;
    if (header.length <= capacity) return;
    let buffered = header.length - capacity;
    for (const message of this.inPackets.values()) buffered += message.capacity;
    if (buffered > MAX_BUFFERED_BYTES[this.#publishing ? 'publisher' : 'stranger']) {
      throw new Error(`a message of ${header.length} bytes is too large`);
    }
    super.packetAlloc();
  }

  protected override controlHandler(): void {
    super.controlHandler();
    if (this.inChunkSize === 0) throw new Error('a chunk size of 0');
  }

  protected override respondPublish(): void {
    if (this.#publishing) throw new Error('a second publish on one connection');
    try {
      // People paste keys with a space or a line end after them.
      this.#requests.publish(this.streamName.trim());
    } catch (error) {
      this.sendStatusMessage(this.streamId, 'error', 'NetStream.Publish.BadName', messageOf(error));
      throw error;
    }
    this.#publishing = true;
    this.sendStatusMessage(this.streamId, 'status', 'NetStream.Publish.Start', 'Publishing.');
  }

  protected override onPlay(): void {
    throw new Error('RTMP is for publishing only');
  }

  protected override onDeleteStream(): void {
    this.#requests.unpublish();
  }
}
