/** Arabic, Persian and full-width digits as 0 to 9. The last four bits of each such code point are its value. */
export const withPlainDigits = (text: string): string =>
  text.replace(/[٠-٩۰-۹０-９]/g, (digit) => String(digit.charCodeAt(0) % 16));
