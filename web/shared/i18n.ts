// The server chooses the language, and puts its catalogue in a script before the page's own.
import { type Messages, setupI18n } from '@lingui/core';
import type { Language, Translate } from '../../src/contract/languages.ts';

const page = (typeof self === 'undefined' ? {} : self) as { catalogue?: { language: Language; messages: Messages } };

/** The tag of the language that is shown. */
export const language: Language = page.catalogue?.language ?? 'en';

// Before iOS 13 there are no plural rules. A slightly wrong ending is better than a blank page.
if (!Intl.PluralRules) {
  class OneOrOther {
    select(count: number): string {
      return count === 1 ? 'one' : 'other';
    }
  }
  Object.assign(Intl, { PluralRules: OneOrOther });
}

const messages = page.catalogue?.messages ?? {};
const i18n = setupI18n({ locale: language, messages: { [language]: messages } });

/** Text that is in no catalogue, such as a rare refusal from the server, comes back as it is. */
export const t: Translate = (message, values) =>
  values || Array.isArray(messages[message]) ? i18n._(message, values) : message;

/** For `Intl`. The browser's own tag is kept if it is the same language, so that en-GB keeps its order of dates. */
export function locale(): string {
  const own = typeof navigator === 'undefined' ? '' : navigator.language;
  return own.startsWith(`${language}-`) && /^[a-z]+-[A-Z]{2}$/i.test(own) ? own : language;
}
