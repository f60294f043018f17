// Steps through a room's verses and items. It is done here, and not in a page, so that the studio and the projector's
// window keep one place, and a press never acts on a page's stale idea of it.

import { EvensongError } from '../base/errors.ts';
import { itemIndexAt, type Programme } from '../services/programme.ts';
import type { ItemWords } from '../sync/protocol/messages.ts';
import { comingPosition } from '../sync/protocol/transport.ts';
import { holdsDuring, untimed } from '../sync/protocol/verses.ts';
import type { Catalogue } from './catalogue.ts';
import type { Room } from './room.ts';
import type { ChosenSlide, Slides, VerseChoice } from './slides.ts';

const NO_WORDS: ItemWords = { cues: [], verses: [] };

/** Where a room is, counting commands that have yet to take effect. */
interface Place {
  slides: Slides;
  playing: { programme: Programme; index: number; isWaiting: boolean } | undefined;
  /** The host's last choice, unless it was made during another item. */
  chosen: ChosenSlide | undefined;
}

export interface ProjectorState extends Place {
  track: string | undefined;
  /** The words of the track that the host chose, or else of the item. */
  words: ItemWords;
  /** Those that can be stepped through: none, if the words are timed. */
  verses: ItemWords['verses'];
}

export interface ProjectorCommand {
  step?: 'next' | 'previous';
  verse?: number;
  clear?: boolean;
  blank?: boolean | 'toggle';
}

/** The words that one room shows. It keeps nothing itself: the state is in the room's `Slides`. */
export class Projector {
  readonly #room: Room;
  readonly #catalogue: Catalogue;
  readonly #now: () => number;

  constructor(room: Room, catalogue: Catalogue, now: () => number) {
    this.#room = room;
    this.#catalogue = catalogue;
    this.#now = now;
  }

  read(): Promise<ProjectorState> {
    return this.#withState((state) => state);
  }

  /** Shows a verse of any track, such as a hymn that is sung live. */
  async showVerse(choice: VerseChoice): Promise<void> {
    const words = oneVerse(await this.#catalogue.trackWords(choice.track), choice.verse, 'track');
    const { slides, playing } = this.#place();
    slides.show({ choice, words, item: playing?.index });
    this.#room.hub.announce();
  }

  async command({ step, verse, clear, blank }: ProjectorCommand): Promise<void> {
    await this.#withState((state) => {
      const { slides, chosen } = state;
      if (verse !== undefined) show(state, verse);
      if (step) this.#step(state, step);
      if (clear) hide(state);
      if (clear === false && chosen?.isClear) {
        if (chosen.choice && state.verses[chosen.choice.verse]) show(state, chosen.choice.verse);
        else slides.show(undefined);
      }
      if (blank !== undefined) slides.isBlank = blank === 'toggle' ? !slides.isBlank : blank;
    });
    this.#room.hub.announce();
  }

  #step(state: ProjectorState, step: 'next' | 'previous'): void {
    const { verses, chosen, playing, slides } = state;
    // Until one is chosen all the verses are up, so the only verse of an item is already showing.
    const from = chosen?.choice?.verse ?? (verses.length === 1 && !chosen ? 0 : -1);
    const verse = step === 'next' ? from + 1 : Math.min(verses.length - 1, chosen?.isClear ? from : from - 1);
    if (verses[verse]) {
      show(state, verse);
      return;
    }
    const index = (playing?.index ?? 0) + (step === 'next' ? 1 : -1);
    const item = playing?.programme.items[index];
    // One press too many must not cut off the last song, so only a service that is waiting can be stepped to its end.
    if (!item && !(step === 'next' && playing?.isWaiting)) {
      if (step === 'next' && verses.length > 0) hide(state);
      return;
    }
    // An item that is come back to starts afresh.
    if (slides.chosen && holdsDuring(slides.chosen, index)) slides.show(undefined);
    const command = step === 'next' ? { skip: step } : { position: item?.start };
    if (this.#room.broadcast) this.#room.broadcast.cues.current?.command(command);
    else this.#room.play(undefined, command);
  }

  #place(): Place {
    const { broadcast, session, slides } = this.#room;
    if (!slides) throw new EvensongError('conflict', 'Nothing is on in this room. Go live or start a session first.');
    const cue = broadcast?.cues.current;
    const on = broadcast
      ? cue
      : session && { programme: session.programme, position: comingPosition(session.plan, this.#now()) };
    const playing = on && {
      programme: on.programme,
      index: itemIndexAt(on.programme, on.position),
      isWaiting: cue?.isWaiting ?? false,
    };
    const { chosen } = slides;
    return { slides, playing, chosen: chosen && holdsDuring(chosen, playing?.index) ? chosen : undefined };
  }

  /** Reading words takes a moment, in which another press may move the room on. Then they are read again. */
  async #withState<Result>(use: (state: ProjectorState) => Result): Promise<Result> {
    for (;;) {
      const before = this.#place();
      const { track, words } = await this.#wordsAt(before);
      const place = this.#place();
      if (hasSameWords(before, place))
        return use({ ...place, track, words, verses: words.cues.length > 0 ? [] : words.verses });
    }
  }

  async #wordsAt({ playing, chosen }: Place): Promise<Pick<ProjectorState, 'track' | 'words'>> {
    const item = playing?.programme.items[playing.index];
    const track = chosen?.choice?.track;
    if (track !== undefined && track !== item?.track) {
      const isThere = this.#catalogue.has({ track });
      return { track, words: isThere ? await this.#catalogue.trackWords(track) : NO_WORDS };
    }
    if (!playing || !item) return { track: undefined, words: NO_WORDS };
    const [words = NO_WORDS] = await this.#catalogue.wordsOf({ ...playing.programme, items: [item] });
    return { track: item.track, words: playing.isWaiting ? untimed(words) : words };
  }
}

function hasSameWords(one: Place, other: Place): boolean {
  return (
    one.playing?.programme === other.playing?.programme &&
    one.playing?.index === other.playing?.index &&
    one.playing?.isWaiting === other.playing?.isWaiting &&
    one.chosen?.choice?.track === other.chosen?.choice?.track
  );
}

/** One untimed verse, with its credits. */
function oneVerse(words: ItemWords, verse: number, owner: 'track' | 'item'): ItemWords {
  const chosen = words.verses[verse];
  if (!chosen)
    throw new EvensongError(
      'invalid',
      `verse: this ${owner} has ${words.verses.length} untimed verses, counted from 0.`,
    );
  return { ...words, cues: [], verses: [chosen] };
}

function show({ slides, playing, track, words, verses }: ProjectorState, verse: number): void {
  slides.show({ choice: { track, verse }, words: oneVerse({ ...words, verses }, verse, 'item'), item: playing?.index });
}

function hide({ slides, playing, chosen }: ProjectorState): void {
  if (!chosen?.isClear) slides.show({ choice: chosen?.choice, isClear: true, item: playing?.index });
}
