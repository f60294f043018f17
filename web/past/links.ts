/** Carries a language that was chosen in this page's address over to another page. */
export function inSameLanguage(url: string): string {
  const language = new URLSearchParams(location.search).get('lang');
  return language ? `${url}?lang=${encodeURIComponent(language)}` : url;
}
