import type { VNode } from 'preact';
import { LANGUAGE_COOKIE, LANGUAGE_NAMES, LANGUAGES } from '../../src/contract/languages.ts';
import { language, t } from './i18n.ts';

function choose(tag: string, autoplay: boolean): void {
  // biome-ignore lint/suspicious/noDocumentCookie: old phones have no Cookie Store.
  document.cookie = `${LANGUAGE_COOKIE.name}=${tag}; ${LANGUAGE_COOKIE.attributes}`;
  // The address says it too, because in another site's frame the cookie is not kept.
  const url = new URL(location.href);
  url.searchParams.set('lang', tag);
  if (autoplay) url.searchParams.set('autoplay', '1');
  else url.searchParams.delete('autoplay');
  history.replaceState(null, '', url.href);
  location.reload();
}

/** Choosing loads the page again. With `autoplay`, the new page carries on playing, if the browser allows. */
export function LanguageChooser({ autoplay = false }: { autoplay?: boolean }): VNode {
  return (
    <select
      class="language"
      aria-label={t('Language')}
      value={language}
      onChange={(event) => choose(event.currentTarget.value, autoplay)}
    >
      {LANGUAGES.map((tag) => (
        <option key={tag} value={tag} lang={tag}>
          {LANGUAGE_NAMES[tag]}
        </option>
      ))}
    </select>
  );
}
