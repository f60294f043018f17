import type { Passage, PassageSource } from './passage.ts';

export type { Passage, PassageSource } from './passage.ts';

export class Bibles implements PassageSource {
  async passage(_bibleId: string, _reference: string): Promise<Passage> {
    throw new Error('Bibles cannot be read yet.');
  }
}

/** Passages of `kjv`, with no data folder. */
export const builtInBible = (): PassageSource => new Bibles();
