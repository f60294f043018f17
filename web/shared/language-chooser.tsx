import type { VNode } from 'preact';
import { LANGUAGE_COOKIE, LANGUAGE_NAMES, LANGUAGES } from '../../src/contract/languages.ts';
import { language, t } from './i18n.ts';

function choose(tag: string): void {
  // biome-ignore lint/suspicious/noDocumentCookie: old phones have no Cookie Store.
  document.cookie = `${LANGUAGE_COOKIE.name}=${tag}; ${LANGUAGE_COOKIE.attributes}`;
  // The address says it too, because in another site's frame the cookie is not kept.
  const url = new URL(location.href);
  url.searchParams.set('lang', tag);
  history.replaceState(null, '', url.href);
  location.reload();
}

export function LanguageChooser(): VNode {
  return (
    <select
      class="language"
      aria-label={t('Language')}
      value={language}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      {LANGUAGES.map((tag) => (
        <option key={tag} value={tag} lang={tag}>
          {LANGUAGE_NAMES[tag]}
        </option>
      ))}
    </select>
  );
}
