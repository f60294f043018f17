/** A key, perhaps pasted more than once, that is not part of a longer number. */
const KEY = /(?<![0-9a-f])([0-9a-f]{32})\1*(?![0-9a-f])/;
const ESCAPE = /%[0-9a-f]{2}/g;
/** What a mail or a chat program puts into a long word in order to wrap it. */
const BREAKS = /[\s\p{Cf}]/gu;

/**
 * The stream key in the first of these fields that has one, whatever was pasted around it: spaces, quotes, slashes or a
 * whole address. It gives one key only, so that a sender cannot try many in one go.
 */
export function findStreamKey(...fields: (string | undefined)[]): string | undefined {
  for (const field of fields) {
    const text = (field ?? '').toLowerCase().replace(ESCAPE, ' ');
    const key = (KEY.exec(text) ?? KEY.exec(text.replace(BREAKS, '')))?.[1];
    if (key) return key;
  }
  return undefined;
}
