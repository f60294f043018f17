/** The usual spelling of a BCP 47 tag (`pt_br` is `pt-BR`, `deu` is `de`), or undefined if it names no language. */
export function languageTag(name: string | undefined): string | undefined {
  // ID3 writes "xxx" for a language that is not known.
  if (!name || !/^(?!xxx|und)[a-z]{2,3}(?:[-_][-\w]{1,30})?$/i.test(name)) return undefined;
  try {
    return Intl.getCanonicalLocales(name.replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}
