/** 32 hexadecimal digits. `crypto.randomUUID` would need HTTPS. */
export const randomId = (): string =>
  Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(16).padStart(8, '0')).join('');

/** An id that outlasts a reload, but not the tab. It is `fresh` the first time, and wherever there is no storage. */
export function idOfThisTab(key: string, fresh: string = randomId()): string {
  try {
    const id = sessionStorage.getItem(key) ?? fresh;
    sessionStorage.setItem(key, id);
    return id;
  } catch {
    return fresh;
  }
}
