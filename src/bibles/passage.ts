export interface PassageVerse {
  chapter: number;
  /** Verses that a translation joins into one come once, under the first of their numbers. */
  verse: number;
  text: string;
}

export interface Passage {
  /** The reference, tidied: "1 Corinthians 13:4-7, 13". */
  reference: string;
  verses: PassageVerse[];
  /** The Bible's language, name and copyright line. */
  language: string;
  name: string;
  copyright: string | null;
  /** The reference in a form that every Bible takes, whatever its language: "1Cor.13.4-1Cor.13.7,1Cor.13.13". */
  osis: string;
}

/** Where passages come from. It rejects with an `EvensongError` that names the cause. */
export interface PassageSource {
  passage(bibleId: string, reference: string): Promise<Passage>;
}
