import { appendFile } from 'node:fs/promises';
import type { Log } from '../../base/log.ts';
import type { Programme } from '../../services/programme.ts';
import type { BroadcastView, ItemWords, Slide } from '../../sync/protocol/messages.ts';
import { type Moment, momentOf, programmeAt, slideAt } from '../../sync/protocol/moment.ts';
import { untimed } from '../../sync/protocol/verses.ts';
import { delayWords, type Mark } from './marks.ts';

/** Many times what a long service needs. Past either limit, the sound is recorded with no more marks. */
const MAX_MARKS = 5000;
const MAX_BYTES = 4e6;
/** A cue that is further than this from where its last mark expects it has been moved by the host. */
const MOVED_SECONDS = 0.1;

/** What a recording needs to know of its broadcast. */
export interface MarkedBroadcast {
  /** The length of the frames that came before the one being recorded. */
  readonly encodedSeconds: number;
  /** In the order of the view's `cued`. */
  readonly cues: { begun(): { id: string; programme: Programme }[] };
  view(): Pick<BroadcastView, 'kind' | 'plan' | 'cued' | 'slides'>;
}

export interface MarkWriterOptions {
  path: string;
  broadcast: MarkedBroadcast;
  wordsOf(programme: Programme): Promise<ItemWords[]>;
  log: Log;
}

/** What is on the screens at `seconds` in the recording. */
interface Sight {
  seconds: number;
  slide?: Slide;
  cued?: { id: string; programme: Programme; moment: Moment };
}

const isResting = ({ paused, isWaiting }: Moment): boolean => paused || isWaiting;

/** Whether the mark of `before` still says what is shown at `now`. */
function isSameScene(before: Sight, now: Sight): boolean {
  if (before.slide !== now.slide || before.cued?.id !== now.cued?.id) return false;
  if (!before.cued || !now.cued) return true;
  const [was, is] = [before.cued.moment, now.cued.moment];
  const expected = was.position + (isResting(was) ? 0 : now.seconds - before.seconds);
  return was.item === is.item && isResting(was) === isResting(is) && Math.abs(is.position - expected) < MOVED_SECONDS;
}

/** An item's words as listeners see them from this moment on, timed in the recording. */
function wordsFrom(words: ItemWords, moment: Moment, seconds: number): ItemWords | undefined {
  if (words.cues.length === 0) return words.verses.length > 0 ? words : undefined;
  if (moment.isWaiting) return untimed(words);
  const { position } = moment;
  const coming = words.cues.filter(({ end = Infinity }) => end > position);
  if (!moment.paused) return delayWords({ ...words, cues: coming, verses: [] }, seconds - position);
  const held = coming.find(({ start }) => start <= position);
  return held && { ...words, cues: [{ ...held, start: seconds, end: undefined }], verses: [] };
}

/**
 * Notes what listeners were shown with each part of a recording: the cued item, its words, and the host's verses. It
 * looks at the broadcast as a page does, so nothing else on a page, such as a prayer request, can get in.
 */
export class MarkWriter {
  readonly #options: MarkWriterOptions;
  readonly #words = new WeakMap<Programme, Promise<ItemWords[]>>();
  #last: Sight = { seconds: 0 };
  #writing: Promise<void> = Promise.resolve();
  #marks = 0;
  #bytes = 0;

  constructor(options: MarkWriterOptions) {
    this.#options = options;
  }

  /** Called as the frame at `seconds` in the recording is written. It never waits. */
  look(seconds: number): void {
    const sight = this.#sightAt(seconds);
    if (isSameScene(this.#last, sight) || this.#marks++ >= MAX_MARKS) return;
    this.#last = sight;
    this.#writing = this.#writing
      .then(() => this.#append(sight))
      .catch((err: unknown) => this.#options.log.warn({ err }, 'some words could not be kept with the recording'));
  }

  /** Resolves once all that was seen is in the file. */
  settled(): Promise<void> {
    return this.#writing;
  }

  #sightAt(seconds: number): Sight {
    const { broadcast } = this.#options;
    const view = broadcast.view();
    const heardAt = view.plan[0].at + broadcast.encodedSeconds;
    const slide = slideAt(view, heardAt);
    const playing = programmeAt(view, heardAt);
    const cue = playing && broadcast.cues.begun()[view.cued.indexOf(playing)];
    if (!cue) return { seconds, slide };
    const moment = momentOf(playing, [], heardAt, true);
    return { seconds, slide, cued: { id: cue.id, programme: cue.programme, moment } };
  }

  async #append(sight: Sight): Promise<void> {
    const line = `${JSON.stringify(await this.#markOf(sight))}\n`;
    this.#bytes += Buffer.byteLength(line);
    if (this.#bytes <= MAX_BYTES) await appendFile(this.#options.path, line, { mode: 0o600 });
  }

  async #markOf({ seconds: start, slide, cued }: Sight): Promise<Mark> {
    if (!cued) return { start, words: slide?.words };
    const { id, programme, moment } = cued;
    const item = { id: `${id}/${moment.item}`, title: programme.items[moment.item]?.title ?? programme.title };
    if (slide?.words || slide?.isClear) return { start, item, words: slide.words };
    const words = (await this.#wordsOf(programme))[moment.item];
    return { start, item, words: words && wordsFrom(words, moment, start) };
  }

  /** If they cannot be read, the items' titles are still kept. */
  #wordsOf(programme: Programme): Promise<ItemWords[]> {
    const { wordsOf, log } = this.#options;
    const doWithout = (err: unknown): ItemWords[] => {
      log.warn({ err }, 'the words of what was cued could not be read for the recording');
      return [];
    };
    const words = this.#words.get(programme) ?? wordsOf(programme).catch(doWithout);
    this.#words.set(programme, words);
    return words;
  }
}
