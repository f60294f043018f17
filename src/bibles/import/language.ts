/** Scripts that all but name a language. Kana comes before Han, which Japanese uses too. */
const SCRIPTS = [
  [/\p{sc=Hangul}/gu, 'ko'],
  [/\p{sc=Hiragana}/gu, 'ja'],
  [/\p{sc=Han}/gu, 'zh'],
  [/\p{sc=Thai}/gu, 'th'],
] as const;

/** The usual form of a tag: `de` for "GER", `en-US` for "en_us". Nothing for "und", or for what is no tag. */
export function languageTagOf(given: string): string | undefined {
  const tag = given.trim().replaceAll('_', '-');
  if (!/^(?!und\b)[a-z]{2,3}(-[a-z0-9]{2,8}){0,3}$/i.test(tag)) return undefined;
  try {
    return Intl.getCanonicalLocales(tag)[0];
  } catch {
    return undefined;
  }
}

/** For a file that does not say: by its script, or by a code that begins its name, as in "spa-rv1909.xml". */
export function inferBibleLanguage(sample: string, fileName: string): string {
  const byScript = SCRIPTS.find(([script]) => (sample.match(script)?.length ?? 0) > sample.length / 5)?.[1];
  const byName = languageTagOf(/^[a-z]{3}(?=[-_])/.exec(fileName)?.[0] ?? '');
  // Almost any three letters are the code of some language, so only those that also have a two-letter code count.
  return byScript ?? (byName?.length === 2 ? byName : 'und');
}
