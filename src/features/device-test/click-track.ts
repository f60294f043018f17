import { type AacFrame, FRAME_SECONDS, frameReader, LIGHT_AAC_BITRATE } from '../../audio/aac.ts';
import { SAMPLE_RATE } from '../../audio/pcm.ts';
import { aacOutput, rawFormat } from '../../ffmpeg/formats.ts';
import { type Ffmpeg, runFfmpeg } from '../../ffmpeg/process.ts';
import type { VodSource } from '../../hls/vod.ts';
import { CLICK_LOOP_SECONDS, CLICK_TRACK_SECONDS } from '../../sync/protocol/device-test.ts';

const LOOP_FRAMES = Math.round(CLICK_LOOP_SECONDS / FRAME_SECONDS);
const ACCENT_EVERY = 4;
/** Low enough for old ears, and high enough for a phone's speaker. */
const PITCHES = { plain: 880, accent: 1320 };
const CLICK = { level: 0.6, seconds: 0.15, decaySeconds: 0.02 };

/** One loop, in stereo. Each click is in the middle of its second, so the loop is joined in silence. */
function loopSamples(): Buffer {
  const samples = new Float32Array(2 * CLICK_LOOP_SECONDS * SAMPLE_RATE);
  for (let second = 0; second < CLICK_LOOP_SECONDS; second++) {
    const pitch = second % ACCENT_EVERY === 0 ? PITCHES.accent : PITCHES.plain;
    for (let index = 0; index < CLICK.seconds * SAMPLE_RATE; index++) {
      const time = index / SAMPLE_RATE;
      const value = CLICK.level * Math.exp(-time / CLICK.decaySeconds) * Math.sin(2 * Math.PI * pitch * time);
      const at = 2 * ((second + 0.5) * SAMPLE_RATE + index);
      samples.fill(value, at, at + 2);
    }
  }
  return Buffer.from(samples.buffer);
}

/** A click each second. One short loop is encoded when it is first wanted, and its frames are repeated. */
export class ClickTrack implements VodSource {
  readonly frames: number = Math.round(CLICK_TRACK_SECONDS / FRAME_SECONDS);
  readonly #ffmpeg: Ffmpeg;
  readonly #closing = new AbortController();
  #loop: Promise<AacFrame[]> | undefined;

  constructor(ffmpeg: Ffmpeg) {
    this.#ffmpeg = ffmpeg;
  }

  async read(firstFrame: number, count: number): Promise<AacFrame[]> {
    this.#loop ??= this.#encode().catch((error: unknown) => {
      // The next request tries again.
      this.#loop = undefined;
      throw error;
    });
    const loop = await this.#loop;
    return [...loop, ...loop].slice(firstFrame % LOOP_FRAMES).slice(0, count);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#loop?.catch(() => {});
  }

  async #encode(): Promise<AacFrame[]> {
    const args = [...rawFormat(), '-i', 'pipe:0', ...aacOutput(LIGHT_AAC_BITRATE)];
    const output = await runFfmpeg(this.#ffmpeg, args, loopSamples(), {
      signal: this.#closing.signal,
      priority: 'video',
    });
    // The first frame is the encoder's run-up.
    return frameReader()(output).slice(1, 1 + LOOP_FRAMES);
  }
}
