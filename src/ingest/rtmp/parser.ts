import logger from 'node-media-server/src/core/logger.js';
import Amf, { type Command } from 'node-media-server/src/protocol/amf.js';
import Rtmp from 'node-media-server/src/protocol/rtmp.js';
import { messageOf } from '../../base/errors.ts';
import { AUDIO_TAG, VIDEO_TAG } from '../../ffmpeg/flv-tags.ts';
import { type FlvTag, tagsIn } from '../flv.ts';
import { findStreamKey } from '../stream-key.ts';
import { ChunkReader, type RtmpMessage } from './chunk-reader.ts';

/** What one peer can make the parser allocate: room for commands, and with a key, for large video frames. */
const MAX_BUFFERED_BYTES = { stranger: 64 << 10, publisher: 32 << 20 };
const AMF3_COMMAND = 17;
const AMF0_COMMAND = 20;
const AGGREGATE = 22;

// The library's log is switched off, because it prints what a peer sends to the console, stream keys included.
logger.log = () => {};

export interface RtmpRequests {
  /** Throws to refuse. */
  publish(streamKey: string): void;
  media(tag: FlvTag): void;
  unpublish(): void;
}

const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');

/**
 * A publisher's side of RTMP, with node-media-server's handshake and answers. `parserData` throws at anything that is
 * not allowed.
 */
export class RtmpParser extends Rtmp {
  readonly #requests: RtmpRequests;
  readonly #chunks = new ChunkReader(MAX_BUFFERED_BYTES.stranger, (message) => this.#onMessage(message));
  /** What was typed as the server, which may hold the key. */
  #address: string[] = [];
  #publishing = false;

  constructor(requests: RtmpRequests) {
    super();
    this.#requests = requests;
  }

  protected override chunkRead(bytes: Buffer, start: number): void {
    this.#chunks.read(bytes.subarray(start));
  }

  #onMessage({ type, streamId, milliseconds, body }: RtmpMessage): void {
    if (type === AMF0_COMMAND || type === AMF3_COMMAND) {
      this.#onCommand(Amf.decodeAmf0Cmd(body.subarray(type === AMF3_COMMAND ? 1 : 0)), streamId);
      return;
    }
    const tags = type === AGGREGATE ? tagsIn(body) : [{ type, milliseconds, body }];
    // The tags of an aggregate count from its own timestamp.
    const shift = milliseconds - (tags[0]?.milliseconds ?? 0);
    for (const tag of tags) {
      if (tag.type !== AUDIO_TAG && tag.type !== VIDEO_TAG) continue;
      this.#requests.media({ ...tag, milliseconds: (tag.milliseconds + shift) >>> 0 });
    }
  }

  #onCommand(command: Command, streamId: number): void {
    const { cmd, transId } = command;
    if (cmd === 'connect') this.#connect(command);
    else if (cmd === 'createStream') this.respondCreateStream(transId);
    else if (cmd === 'releaseStream' || cmd === 'FCPublish') this.#answerPreamble(command);
    else if (cmd === 'publish') this.#publish(textOf(command.streamName), streamId);
    else if (cmd === 'deleteStream') this.#requests.unpublish();
    else if (cmd === 'play') throw new Error('RTMP is for publishing only');
  }

  #connect({ transId, cmdObj }: Command): void {
    this.#address = [textOf(cmdObj?.app), textOf(cmdObj?.tcUrl)];
    if (!this.#address.some(Boolean)) throw new Error('a connect with no address');
    // The library throws at a tcUrl that is no valid URL, as one in quotes is not, and we have no use for its host.
    this.onConnect({ transId, cmdObj: { ...cmdObj, tcUrl: 'rtmp://localhost' } });
  }

  /** Encoders that were made for Flash Media Server wait for these answers. They say nothing of the key. */
  #answerPreamble({ cmd, transId, streamName }: Command): void {
    if (transId) this.sendInvokeMessage(0, { cmd: '_result', transId, cmdObj: null, info: null });
    if (cmd !== 'FCPublish') return;
    const info = { level: 'status', code: 'NetStream.Publish.Start', description: textOf(streamName) };
    this.sendInvokeMessage(0, { cmd: 'onFCPublish', transId: 0, cmdObj: null, info });
  }

  #publish(name: string, streamId: number): void {
    if (this.#publishing) throw new Error('a second publish on one connection');
    try {
      this.#requests.publish(findStreamKey(name, ...this.#address) ?? name);
    } catch (error) {
      this.sendStatusMessage(streamId, 'error', 'NetStream.Publish.BadName', messageOf(error));
      throw error;
    }
    this.#publishing = true;
    this.#chunks.maxUnfinishedBytes = MAX_BUFFERED_BYTES.publisher;
    this.sendStatusMessage(streamId, 'status', 'NetStream.Publish.Start', 'Publishing.');
  }
}
