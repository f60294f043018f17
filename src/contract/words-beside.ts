// Which file of words belongs to which sound file. `evensong import` and the studio's drop pair them alike.

/** Where several files have a sound file's name, the earliest kind wins: timed words, then songs, then plain text. */
const WORDS_EXTENSIONS = 'lrc vtt srt sbv xml usr sng onsong cho chopro chordpro crd pro txt docx'.split(' ');

const EXTENSION = /\.(\w{1,8})$/;

const rankOf = (name: string): number => WORDS_EXTENSIONS.indexOf(EXTENSION.exec(name)?.[1]?.toLowerCase() ?? '');

export const isWordsFileName = (name: string): boolean => rankOf(name) >= 0;

const COMPANION = /^\.|\.(jpe?g|png|gif|webp|bmp|md|rtf|pdf|doc|odt|pptx?|m3u8?|pls|cue|log|nfo|ya?ml|json|ini|db)$/i;

/** Hidden, or often kept beside music. Any other file in a folder is tried, since an extension may be wrong or absent. */
export const isCompanionFileName = (name: string): boolean => COMPANION.test(name);

/** The same for names that differ only in letter case, or in how a Mac and Windows each spell an accent. */
export const foldFileName = (name: string): string => name.normalize().toLowerCase();

/**
 * Given names or paths, returns a function that finds a sound file's words among them: "Hymn.mp3.lrc" or "hymn.lrc" for
 * "Hymn.mp3".
 */
export function wordsFinder(names: readonly string[]): (sound: string) => string | undefined {
  const stemOf = (name: string): string => foldFileName(name.replace(EXTENSION, ''));
  const bestLast = names.filter(isWordsFileName).sort((a, b) => rankOf(b) - rankOf(a));
  const byStem = new Map(bestLast.map((name) => [stemOf(name), name]));
  return (sound) =>
    isWordsFileName(sound) ? undefined : (byStem.get(foldFileName(sound)) ?? byStem.get(stemOf(sound)));
}
