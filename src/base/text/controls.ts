/** Takes out the marks that change the direction of writing, with which one person's text could garble what follows. */
export const withoutDirectionOverrides = (text: string): string => text.replace(/[\u202a-\u202e\u2066-\u2069]/g, '');

/** For a name: takes out control characters and direction overrides, and trims it. */
export function withoutControls(text: string): string {
  return withoutDirectionOverrides(text)
    .replace(/\p{Cc}/gu, '')
    .trim();
}

/** Makes one space of each run of spaces, line ends and other control characters, and trims the ends. */
export const onOneLine = (text: string): string => text.replace(/[\p{Cc}\s]+/gu, ' ').trim();
