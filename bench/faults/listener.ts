import { on } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { pcmReader, SAMPLE_RATE } from '../../src/audio/pcm.ts';
import { PcmQueue } from '../../src/audio/queue.ts';
import { NO_PROBING, rawFormat } from '../../src/ffmpeg/formats.ts';
import { type Ffmpeg, startFfmpeg } from '../../src/ffmpeg/process.ts';
import { initName, mediaName, playlistName } from '../../src/hls/live/names.ts';
import { LONGEST_PART_TICKS, SEGMENT_TICKS } from '../../src/hls/live/playlist.ts';
import type { BroadcastView, ServerMessage } from '../../src/sync/protocol/messages.ts';
import { levelOf, toneLevel } from '../../test/support/sound.ts';
import { MOMENT_SAMPLES, MOMENT_SECONDS, type Moment } from './silence.ts';
import { now } from './wait.ts';
import { wordIn } from './words.ts';

export const HERTZ = { voice: 2000, song: 1200 };
const DECIBELS = { silence: -60, tone: -40 };
/** The page's own waits, at their longest. */
const RETRY_SECONDS = { first: 0.25, max: 3 };
/** A player needs a part a little before it sounds. */
const DECODING_SECONDS = 0.1;
const PINGS = 5;
const PARTS_IN_SEGMENT = SEGMENT_TICKS / LONGEST_PART_TICKS;
const MOMENTS_IN_PART = LONGEST_PART_TICKS / MOMENT_SAMPLES;

/** The media time of a chunk, from its `tfdt` box. */
const positionOf = (chunk: Buffer): number => Number(chunk.readBigUInt64BE(chunk.indexOf('tfdt') + 8)) / SAMPLE_RATE;

/** Does what the page does, with ffmpeg for an ear: holds the socket, fetches each part as it appears, and comes back. */
export class Listener {
  readonly moments: Moment[] = [];
  /** What ffmpeg has said against the media. */
  readonly complaints: string[] = [];
  readonly #ffmpeg: Ffmpeg;
  readonly #roomUrl: string;
  readonly #closing = new AbortController();
  readonly #listening: Promise<void>;

  constructor(ffmpeg: Ffmpeg, roomUrl: string) {
    this.#ffmpeg = ffmpeg;
    this.#roomUrl = roomUrl;
    this.#listening = this.#keepListening();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#listening;
  }

  async #keepListening(): Promise<void> {
    for (let failures = 0; !this.#closing.signal.aborted; failures++) {
      const socket = new WebSocket(`${this.#roomUrl.replace('http', 'ws')}/socket`).on('error', () => {});
      try {
        const { playing, lead } = await this.#join(socket);
        failures = 0;
        await this.#follow(playing, lead);
      } catch {
        // Whatever broke, what it cost is in the moments.
      }
      socket.terminate();
      await sleep(1000 * Math.min(RETRY_SECONDS.max, RETRY_SECONDS.first * 2 ** failures));
    }
  }

  /** `lead` is how far the server's clock is ahead of ours, by the fastest of a few round trips. */
  async #join(socket: WebSocket): Promise<{ playing: BroadcastView; lead: number }> {
    const trips: { seconds: number; lead: number }[] = [];
    let playing: BroadcastView | undefined;
    for await (const [data] of on(socket, 'message', { signal: this.#closing.signal, close: ['close'] })) {
      const message: ServerMessage = JSON.parse(String(data));
      if (message.type === 'hello') socket.send(JSON.stringify({ type: 'status', listening: true }));
      if (message.type === 'room' && message.playing?.kind === 'broadcast') playing = message.playing;
      if (message.type === 'pong') {
        trips.push({ seconds: now() - message.sent, lead: message.time - (now() + message.sent) / 2 });
      }
      const [best] = trips.sort((a, b) => a.seconds - b.seconds);
      if (playing && best && trips.length >= PINGS) return { playing, lead: best.lead };
      if (trips.length < PINGS) socket.send(JSON.stringify({ type: 'ping', sent: now() }));
    }
    throw new Error('the socket closed');
  }

  async #follow({ id, plan: [timeline] }: BroadcastView, lead: number): Promise<void> {
    const playlist = `${playlistName('audio', id)}?synced=1`;
    const first = Number(/MEDIA-SEQUENCE:(\d+)/.exec(String(await this.#fetch(playlist)))?.[1]);
    const init = await this.#fetch(initName('audio', id));
    const input = [...NO_PROBING, '-f', 'mp4', '-i', 'pipe:0'];
    const decoder = startFfmpeg(this.#ffmpeg, [...input, ...rawFormat(), '-flush_packets', '1', 'pipe:1']);
    const parts: { at: number; late: boolean }[] = [];
    decoder.stdout.on('data', this.#ear(id, parts));
    decoder.stdin.write(init);
    try {
      for (let count = first * PARTS_IN_SEGMENT; ; count++) {
        const [sequence, part] = [Math.floor(count / PARTS_IN_SEGMENT), count % PARTS_IN_SEGMENT];
        await this.#fetch(`${playlist}&_HLS_msn=${sequence}&_HLS_part=${part}`);
        const chunk = await this.#fetch(mediaName('audio', id, sequence, part));
        const at = timeline.at - lead + positionOf(chunk) - timeline.position;
        parts.push({ at, late: now() + DECODING_SECONDS > at });
        decoder.stdin.write(chunk);
      }
    } finally {
      decoder.stdin.end();
      const { log } = await decoder.exited;
      if (log && parts.length > 0) this.complaints.push(log);
    }
  }

  #ear(stream: string, parts: readonly { at: number; late: boolean }[]): (bytes: Buffer) => void {
    const [read, queue] = [pcmReader(), new PcmQueue()];
    let count = 0;
    return (bytes) => {
      for (queue.push(read(bytes)); queue.length >= MOMENT_SAMPLES; count++) {
        const pcm = queue.take(MOMENT_SAMPLES);
        const { at, late } = parts[Math.floor(count / MOMENTS_IN_PART)] ?? { at: Number.NaN, late: true };
        this.moments.push({
          stream,
          at: at + (count % MOMENTS_IN_PART) * MOMENT_SECONDS,
          late,
          sounding: levelOf(pcm) > DECIBELS.silence,
          voice: toneLevel(pcm, HERTZ.voice) > DECIBELS.tone,
          song: toneLevel(pcm, HERTZ.song) > DECIBELS.tone,
          word: wordIn(pcm),
        });
      }
    };
  }

  /** A request that was held for too long is asked again. */
  async #fetch(name: string): Promise<Buffer> {
    this.#closing.signal.throwIfAborted();
    const response = await fetch(`${this.#roomUrl}/live/${name}`);
    const body = Buffer.from(await response.arrayBuffer());
    if (response.status === 503) return this.#fetch(name);
    if (!response.ok) throw new Error(`${name} answered ${response.status}`);
    return body;
  }
}
