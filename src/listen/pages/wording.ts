import { readFileSync } from 'node:fs';
import { setupI18n } from '@lingui/core';
import { LANGUAGE_COOKIE, LANGUAGES, type Language, languageOf, type Translate } from '../../contract/languages.ts';
import type { Request } from '../../http/route.ts';

/** The same folder whether this file runs from src/ or from dist/. */
const FOLDER = new URL('../../../dist/locales/', import.meta.url);
const REMEMBERED = new RegExp(`(?:^|; *)${LANGUAGE_COOKIE.name}=([\\w-]+)`);

export interface Wording {
  language: Language;
  t: Translate;
}

/** The query, read from the URL itself: a request that the guard refuses never has its query validated. */
export const parametersOf = ({ url }: Request): URLSearchParams => new URLSearchParams(url.split('?')[1]);

/** The first language that we have of: the URL's `lang`, the one chosen earlier, the browser's, and the room's. */
export function languageFor(request: Request, ofRoom: Language = 'en'): Language {
  const wishes = [
    parametersOf(request).get('lang') ?? '',
    REMEMBERED.exec(request.headers.cookie ?? '')?.[1] ?? '',
    ...request.acceptsLanguages(),
  ];
  return wishes.map(languageOf).find(Boolean) ?? ofRoom;
}

function load(language: Language): Wording {
  const messages = JSON.parse(readFileSync(new URL(`${language}.json`, FOLDER), 'utf8'));
  const i18n = setupI18n({ locale: language, messages: { [language]: messages } });
  return { language, t: (message, values) => (Object.hasOwn(messages, message) ? i18n._(message, values) : message) };
}

export function loadWordings(): Record<Language, Wording> {
  return Object.fromEntries(LANGUAGES.map((language) => [language, load(language)])) as Record<Language, Wording>;
}
