import { timingSafeEqual } from 'node:crypto';

/** Takes the same time however much of a guess is right. */
export function isSameSecret(given: string, secret: string): boolean {
  const [guess, truth] = [Buffer.from(given), Buffer.from(secret)];
  return guess.length === truth.length && timingSafeEqual(guess, truth);
}
