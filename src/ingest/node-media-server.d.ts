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

declare module 'node-media-server/src/protocol/amf.js' {
  /** As a peer sent it, so no field can be relied on. */
  export interface Command {
    cmd?: unknown;
    transId?: unknown;
    cmdObj?: { app?: unknown; tcUrl?: unknown } | null;
    streamName?: unknown;
    info?: unknown;
  }
  const amf: { decodeAmf0Cmd(bytes: Buffer): Command };
  export default amf;
}

declare module 'node-media-server/src/protocol/rtmp.js' {
  import type { Command } from 'node-media-server/src/protocol/amf.js';

  export default class Rtmp {
    onOutputCallback: (bytes: Buffer) => void;
    parserData(bytes: Buffer): void;
    sendACK(bytes: number): void;
    /** Is given all that follows the handshake. */
    protected chunkRead(bytes: Buffer, start: number): void;
    protected onConnect(command: Command): void;
    protected respondCreateStream(transId: unknown): void;
    protected sendInvokeMessage(streamId: number, command: Command): void;
    protected sendStatusMessage(streamId: number, level: string, code: string, description: string): void;
  }
}

declare module 'node-media-server/src/core/logger.js' {
  const logger: { log(message: string): void };
  export default logger;
}
