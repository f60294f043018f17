// The server refuses in English, because programs read its answers too. These are the refusals that a listener or a
// guest is likely to meet, so the pages translate them. A test checks that each is still said somewhere.
import { translatable } from './languages.ts';

export const TRANSLATED_REFUSALS: readonly string[] = [
  translatable('That is not the passphrase. Check it, and try again.'),
  translatable('There have been too many wrong tries. Wait a minute, then try again.'),
  translatable('Try again in a moment.'),
  translatable('The host is not live yet.'),
  translatable('This link or token does not work any more. Ask for a new one.'),
  translatable('Evensong cannot be reached. Check your connection, and try again.'),
];
