// The parts of node-media-server that we use or override. They are internal to it, so its version is pinned.
declare module 'node-media-server/src/protocol/flv.js' {
  export interface Packet {
    /** The FLV tag type. */
    codec_type: number;
    /** 0 for an audio decoder's configuration. */
    flags: number;
    /** In milliseconds. */
    dts: number;
    size: number;
    /** The parser's own buffer: longer than `size`, and reused. */
    data: Buffer;
  }
  export default class Flv {
    static createHeader(hasAudio: boolean, hasVideo: boolean): Buffer;
    static createMessage(packet: Omit<Packet, 'flags'>): Buffer;
    onPacketCallback: (packet: Packet) => void;
    parserData(bytes: Buffer): void;
  }
}

declare module 'node-media-server/src/protocol/rtmp.js' {
  import type { Packet } from 'node-media-server/src/protocol/flv.js';

  interface Message {
    header: { length: number; type: number };
    capacity: number;
  }
  export default class Rtmp {
    onOutputCallback: (bytes: Buffer) => void;
    onPacketCallback: (packet: Packet) => void;
    parserData(bytes: Buffer): void;
    sendACK(bytes: number): void;
    protected inChunkSize: number;
    protected inPackets: Map<number, Message>;
    protected parserPacket: Message;
    protected streamId: number;
    protected streamName: string;
    protected packetAlloc(): void;
    protected packetParse(): void;
    protected controlHandler(): void;
    protected respondPublish(): void;
    protected onPlay(): void;
    protected onDeleteStream(): void;
    protected sendStatusMessage(streamId: number, level: string, code: string, description: string): void;
  }
}

declare module 'node-media-server/src/core/logger.js' {
  const logger: { log(message: string): void };
  export default logger;
}
