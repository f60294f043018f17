// The server refuses in English, because programs read its answers too. These are the refusals that a listener or a
// guest is likely to meet, so the pages translate them. A test checks that each is still said somewhere.
import { translatable } from './languages.ts';

/**
 * Why a guest is turned or sent away. Each is the `refused` of the microphone's last message, and `ended` and
 * `dismissed` are also the reason with which the microphone and monitor sockets close.
 */
export const GUEST_REFUSALS = {
  ended: translatable('The service has ended.'),
  dismissed: translatable('The host has ended your turn to speak.'),
  full: translatable('Six guests are speaking already. Try again when one of them has finished.'),
};

export const TRANSLATED_REFUSALS: readonly string[] = [
  ...Object.values(GUEST_REFUSALS),
  translatable('That is not the passphrase. Check it, and try again.'),
  translatable('There have been too many wrong tries. Wait a minute, then try again.'),
  translatable('Try again in a moment.'),
  translatable('Many hands are up already. Try again in a few minutes.'),
  translatable('The host is not live yet.'),
  translatable('This link or token does not work any more. Ask for a new one.'),
  translatable('Evensong cannot be reached. Check your connection, and try again.'),
];
