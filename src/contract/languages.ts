// The languages of the pages that listeners and guests see. Each but English has a catalogue in web/locales.

/** By BCP 47 tag, each named as its own readers name it. */
export const LANGUAGE_NAMES = {
  en: 'English',
  es: 'Español',
  pt: 'Português',
  fr: 'Français',
  de: 'Deutsch',
  uk: 'Українська',
  ko: '한국어',
  'zh-Hans': '简体中文',
  sw: 'Kiswahili',
  ar: 'العربية',
} as const;

export type Language = keyof typeof LANGUAGE_NAMES;
export const LANGUAGES = Object.keys(LANGUAGE_NAMES) as Language[];
export const RIGHT_TO_LEFT: readonly Language[] = ['ar'];

/** Remembers what was picked in the chooser. */
export const LANGUAGE_COOKIE = { name: 'evensong-language', attributes: 'Path=/; Max-Age=31536000; SameSite=Lax' };

/** `message` is English, in ICU MessageFormat. Only a literal string is found for the catalogues. */
export type Translate = (message: string, values?: Record<string, string | number>) => string;

/** Marks a message for the catalogues, where it is kept now and given to `t` later. */
export const translatable = (message: string): string => message;

/** The nearest language that we have: `pt` for `pt-BR`. */
export function languageOf(tag: string): Language | undefined {
  const base = (whole: string): string | undefined => whole.toLowerCase().split('-')[0];
  return LANGUAGES.find((language) => base(language) === base(tag));
}
