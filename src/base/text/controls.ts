/** Takes out control characters and direction overrides, with which one person's text could garble the text around it. */
export function withoutControls(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '').trim();
}
