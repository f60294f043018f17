import { useEffect, useState } from 'preact/hooks';

/** Carries a language that was chosen in this page's address over to another page. */
export function inSameLanguage(url: string): string {
  const language = new URLSearchParams(location.search).get('lang');
  return language ? `${url}?lang=${encodeURIComponent(language)}` : url;
}

/** `location.hash`. The component is drawn again when it changes. */
export function useHash(): string {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return hash;
}
