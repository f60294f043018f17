import { isDeepStrictEqual } from 'node:util';
import { EvensongError } from '../../base/errors.ts';
import type { Database } from '../../store/database.ts';
import { unlessDiskFull } from '../../store/disk.ts';
import type { Library } from '../library.ts';
import { readEdited } from './edited/read-edited.ts';
import { readWordsJson } from './formats/json.ts';
import { checkWords, type ReadOptions, readWords } from './read.ts';
import { readTaggedWords } from './tags.ts';
import { hasTranslation, splitTranslation, withTranslation } from './translation.ts';
import type { WordsPart } from './word-store.ts';
import { WordStore } from './word-store.ts';
import type { Words } from './words.ts';

type Tracks = Pick<Library, 'get' | 'pathOf'>;

/** Forms of the words that hold both languages: the text of the studio's editor, and the API's own answer. */
export const BILINGUAL_FORMATS = ['editor', 'json'] as const;

/** Given the part as it stands, it throws to refuse a change. No other change can come between it and the write. */
export type Precondition = (current: Words) => void;

export interface PutOptions extends ReadOptions {
  /** For the words only. Left out, the format is told from the content. */
  format?: (typeof BILINGUAL_FORMATS)[number];
  precondition?: Precondition;
}

const NO_WORDS: Words = { cues: [], verses: [] };

function describe({ cues, verses }: Words): string {
  return cues.length > 0 ? `timed lines: ${cues.length}` : `verses: ${verses.length}`;
}

/** The words of each track. Every method fails with `not-found` for a track that is not in the library. */
export class TrackWords {
  readonly #database: Database;
  readonly #store: WordStore;
  readonly #library: Tracks;

  constructor(database: Database, library: Tracks) {
    this.#database = database;
    this.#store = new WordStore(database);
    this.#library = library;
  }

  /** The uploaded words, else those in the track's tags, else empty lists; with their translation, if it fits them. */
  get(trackId: string): Promise<Words> {
    return this.#withOriginal(trackId, (original) => this.#paired(trackId, original));
  }

  /** The translation as it was read, before it is paired with the words. */
  translation(trackId: string): Words {
    this.#library.get(trackId);
    return this.#store.get(trackId, 'translation') ?? NO_WORDS;
  }

  /** Returns the words and the translation as this change leaves them. A file that is refused changes nothing. */
  async put(
    trackId: string,
    part: WordsPart,
    bytes: Buffer,
    { format, precondition, ...options }: PutOptions = {},
  ): Promise<Record<WordsPart, Words>> {
    const write = (original: Words): Record<WordsPart, Words> => {
      const current = this.#read(trackId, original);
      precondition?.(current[part]);
      if (part === 'words' && format) {
        const both = format === 'json' ? readWordsJson(bytes) : readEdited(bytes, current.words, options.encoding);
        this.#saveBoth(trackId, checkWords({ ...both, language: options.language ?? both.language }), original);
      } else {
        const read = readWords(bytes, options);
        if (part === 'translation') checkFit(original, read);
        this.#store.save(trackId, part, read);
      }
      return this.#read(trackId, this.#stored(trackId) ?? original);
    };
    // Where the old words do not matter the track's file is not read, so this works even if that file is damaged.
    return part === 'words' && !format && !precondition ? write(NO_WORDS) : this.#withOriginal(trackId, write);
  }

  async delete(trackId: string, part: WordsPart, precondition?: Precondition): Promise<void> {
    this.#library.get(trackId);
    if (!precondition) return this.#store.delete(trackId, part);
    return this.#withOriginal(trackId, (original) => {
      precondition(this.#read(trackId, original)[part]);
      this.#store.delete(trackId, part);
    });
  }

  /**
   * Calls `work` with the words apart from any separate translation. Reading the tags takes time, so the store is asked
   * again after it, and `work` sees what is there at the moment that it runs.
   */
  async #withOriginal<Result>(trackId: string, work: (original: Words) => Result): Promise<Result> {
    const track = this.#library.get(trackId);
    const known = this.#stored(trackId);
    if (known) return work(known);
    const tagged = (await readTaggedWords(this.#library.pathOf(track))) ?? NO_WORDS;
    unlessDiskFull(() => this.#store.save(trackId, 'tags', tagged));
    return work(this.#stored(trackId) ?? tagged);
  }

  #stored(trackId: string): Words | undefined {
    return this.#store.get(trackId, 'words') ?? this.#store.get(trackId, 'tags');
  }

  #paired(trackId: string, original: Words): Words {
    const translation = this.#store.get(trackId, 'translation');
    return (translation && withTranslation(original, translation)) ?? original;
  }

  #read(trackId: string, original: Words): Record<WordsPart, Words> {
    return { words: this.#paired(trackId, original), translation: this.translation(trackId) };
  }

  /** The second language stays where it was kept: in the words themselves, or as a separate translation. */
  #saveBoth(trackId: string, both: Words, original: Words): void {
    const separate = this.#store.get(trackId, 'translation');
    const wasShown = separate && hasTranslation(withTranslation(original, separate) ?? NO_WORDS);
    const { words, second } = splitTranslation(both);
    this.#database.transaction(() => {
      this.#store.save(trackId, 'words', separate ? words : both);
      if (!separate) return;
      // One that still reads the same is left as it is, with any times of its own. Either way it keeps its credits.
      const paired = withTranslation(words, separate);
      const isUnchanged = paired && isDeepStrictEqual(splitTranslation(paired).second, second);
      if (isUnchanged) return;
      if (hasTranslation(both)) this.#store.save(trackId, 'translation', { ...separate, ...second });
      // One that did not fit the old words was not shown, so leaving it out is no request to remove it.
      else if (wasShown) this.#store.delete(trackId, 'translation');
    });
  }
}

function checkFit(words: Words, translation: Words): void {
  if (words.cues.length + words.verses.length === 0) {
    throw new EvensongError('conflict', 'This track has no words to translate yet. Add its words first.');
  }
  if (withTranslation(words, translation)) return;
  const misfit = `The translation (${describe(translation)}) does not match the words (${describe(words)}).`;
  throw new EvensongError('unusable', `${misfit} Give both the same verses, or give both times.`);
}
