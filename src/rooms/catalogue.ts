import { setImmediate as nextTurn } from 'node:timers/promises';
import { FRAME_SAMPLES } from '../audio/aac.ts';
import { loop } from '../audio/loop.ts';
import { chordPad } from '../audio/pad.ts';
import { pcmReader, ramp, sampleCount, slice, toSamples } from '../audio/pcm.ts';
import { EvensongError } from '../base/errors.ts';
import { NO_PROBING, rawFormat } from '../ffmpeg/formats.ts';
import { pipeThrough } from '../ffmpeg/pipe.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { type Library, levellingGain } from '../library/library.ts';
import type { TrackWords } from '../library/words/track-words.ts';
import type { Music } from '../mixer/deck.ts';
import type { ServicePlan } from '../services/plan.ts';
import type { Programme } from '../services/programme.ts';
import type { Programmes } from '../services/programmes.ts';
import { wordsOfReading } from '../services/readings/reading.ts';
import type { Services } from '../services/services.ts';
import { planSnapshot, type Snapshot, snapshotOfTrack } from '../services/snapshot.ts';
import type { ItemWords } from '../sync/protocol/messages.ts';
import type { Choice } from './choice.ts';

/**
 * The loudness of the built-in pad. Every background is brought to it, so that each sits the same distance under a
 * voice.
 */
const BACKGROUND_LUFS = -20;
const FRAMES_AT_ONCE = 512;
/** An AAC frame overlaps the one before, so a decoder that starts in the middle needs a run-up. */
const RUN_UP_FRAMES = 2;

interface Needs {
  library: Library;
  services: Services;
  programmes: Programmes;
  words: TrackWords;
  ffmpeg: Ffmpeg;
}

/** Everything that a room can play, in the forms that rooms need. */
export class Catalogue {
  readonly #library: Library;
  readonly #services: Services;
  readonly #programmes: Programmes;
  readonly #words: TrackWords;
  readonly #ffmpeg: Ffmpeg;

  constructor({ library, services, programmes, words, ffmpeg }: Needs) {
    this.#library = library;
    this.#services = services;
    this.#programmes = programmes;
    this.#words = words;
    this.#ffmpeg = ffmpeg;
  }

  /** Nothing is decoded until the music is opened. */
  music(background: string | null): Music | null {
    if (background === null) return null;
    if (background === 'default') return chordPad;
    const library = this.#library;
    const track = library.find(background);
    if (!track) {
      const choices = 'Give the id of a track, "default" or null.';
      throw new EvensongError('invalid', `background: there is no track "${background}" in the library. ${choices}`);
    }
    const gain = levellingGain(track, BACKGROUND_LUFS);
    return async function* (signal) {
      for await (const pcm of loop(() => library.sound(track.id, { signal }))) {
        ramp(pcm, gain, gain);
        yield pcm;
      }
    };
  }

  has({ service, track }: Choice): boolean {
    return service === undefined ? this.#library.find(track) !== undefined : this.#services.has(service);
  }

  /** Cheaper than `describe`, which lays a service out in time. */
  titleOf({ service, track }: Choice): string {
    return service === undefined ? this.#library.get(track).title : this.#services.latest(service).title;
  }

  /** Whether opening this choice now would give the same programme. One that has been deleted has no later version. */
  isLatest(choice: Choice, programme: Programme): boolean {
    return !this.has(choice) || JSON.stringify(this.snapshot(choice)) === programme.snapshot;
  }

  describe({ service, track }: Choice): { title: string; seconds: number } {
    return service === undefined ? this.#library.get(track) : this.#services.get(service).plan;
  }

  /** The caller releases the programme. */
  open(choice: Choice): Programme {
    return this.#programmes.open(this.snapshot(choice));
  }

  reopen(snapshot: string): Programme {
    return this.#programmes.reopen(snapshot);
  }

  /** What there is to play or publish: a service's latest version, even while that is compiling. */
  snapshot({ service, track }: Choice): Snapshot {
    return service === undefined ? snapshotOfTrack(track, this.#library) : this.#services.snapshot(service);
  }

  plan(snapshot: Snapshot): ServicePlan {
    return planSnapshot(snapshot, this.#library);
  }

  /** Decodes the very frames that a session would play, so that a cued song has the same level and times. */
  soundOf(programme: Programme, fromSeconds = 0): Music {
    const ffmpeg = this.#ffmpeg;
    const firstFrame = Math.max(0, Math.floor(toSamples(fromSeconds) / FRAME_SAMPLES) - RUN_UP_FRAMES);
    async function* frames(signal: AbortSignal): AsyncGenerator<Buffer> {
      for (let first = firstFrame; first < programme.frames; first += FRAMES_AT_ONCE) {
        yield Buffer.concat(await programme.read(first, FRAMES_AT_ONCE, signal));
      }
    }
    return async function* (signal) {
      const read = pcmReader();
      const args = [...NO_PROBING, '-f', 'aac', '-i', 'pipe:0', ...rawFormat(), 'pipe:1'];
      let unwanted = toSamples(fromSeconds) - firstFrame * FRAME_SAMPLES;
      for await (const bytes of pipeThrough(ffmpeg, args, frames, { signal })) {
        const pcm = read(bytes);
        if (unwanted < sampleCount(pcm)) yield slice(pcm, unwanted);
        unwanted = Math.max(0, unwanted - sampleCount(pcm));
      }
    };
  }

  trackWords(track: string): Promise<ItemWords> {
    return this.#words.get(track);
  }

  /** Each item's words, with the cues moved from the track's time to the programme's. */
  async wordsOf({ items }: Pick<Programme, 'items'>): Promise<ItemWords[]> {
    const all: ItemWords[] = [];
    for (const item of items) {
      // Laying out many long readings in one go would hold up the mixer.
      if (all.length > 0) await nextTurn();
      const { track, start, seconds, trimStart } = item;
      const words: ItemWords =
        wordsOfReading(item) ?? (track ? await this.#words.get(track) : { cues: [], verses: [] });
      const place = (time: number): number => start + Math.min(seconds, Math.max(0, time - trimStart));
      const cues = words.cues.map((cue, index) => {
        const end = Math.min(cue.end ?? Infinity, words.cues[index + 1]?.start ?? Infinity);
        return { ...cue, start: place(cue.start), end: place(end) };
      });
      all.push({ ...words, cues: cues.filter((cue) => cue.end > cue.start) });
    }
    return all;
  }
}
