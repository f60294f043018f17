import { EvensongError } from '../../base/errors.ts';
import type { Database } from '../../store/database.ts';
import { unlessDiskFull } from '../../store/disk.ts';
import type { Library } from '../library.ts';
import { type ReadOptions, readWords } from './read.ts';
import { readTaggedWords } from './tags.ts';
import { withTranslation } from './translation.ts';
import type { WordsPart } from './word-store.ts';
import { WordStore } from './word-store.ts';
import type { Words } from './words.ts';

type Tracks = Pick<Library, 'get' | 'pathOf'>;

function describe({ cues, verses }: Words): string {
  return cues.length > 0 ? `timed lines: ${cues.length}` : `verses: ${verses.length}`;
}

/** The words of each track. Every method fails with `not-found` for a track that is not in the library. */
export class TrackWords {
  readonly #store: WordStore;
  readonly #library: Tracks;

  constructor(database: Database, library: Tracks) {
    this.#store = new WordStore(database);
    this.#library = library;
  }

  /** The uploaded words, else those in the track's tags, else empty lists; with their translation, if it fits them. */
  async get(trackId: string): Promise<Words> {
    const words = await this.#original(trackId);
    const translation = this.#store.get(trackId, 'translation');
    return (translation && withTranslation(words, translation)) ?? words;
  }

  /** The translation as it was read, before it is paired with the words. */
  translation(trackId: string): Words {
    this.#library.get(trackId);
    return this.#store.get(trackId, 'translation') ?? { cues: [], verses: [] };
  }

  /** Returns the words as they now stand. A file that is refused changes nothing. */
  async put(trackId: string, part: WordsPart, bytes: Buffer, options?: ReadOptions): Promise<Words> {
    this.#library.get(trackId);
    const read = readWords(bytes, options);
    if (part === 'translation') await this.#checkFit(trackId, read);
    this.#store.save(trackId, part, read);
    return this.get(trackId);
  }

  delete(trackId: string, part: WordsPart): void {
    this.#library.get(trackId);
    this.#store.delete(trackId, part);
  }

  async #original(trackId: string): Promise<Words> {
    const track = this.#library.get(trackId);
    const known = this.#store.get(trackId, 'words') ?? this.#store.get(trackId, 'tags');
    if (known) return known;
    const tagged = (await readTaggedWords(this.#library.pathOf(track))) ?? { cues: [], verses: [] };
    unlessDiskFull(() => this.#store.save(trackId, 'tags', tagged));
    return tagged;
  }

  async #checkFit(trackId: string, translation: Words): Promise<void> {
    const words = await this.#original(trackId);
    if (words.cues.length + words.verses.length === 0) {
      throw new EvensongError('conflict', 'This track has no words to translate yet. Add its words first.');
    }
    if (withTranslation(words, translation)) return;
    const misfit = `The translation (${describe(translation)}) does not match the words (${describe(words)}).`;
    throw new EvensongError('unusable', `${misfit} Give both the same verses, or give both times.`);
  }
}
