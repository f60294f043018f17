import { createHash, randomBytes, scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import { isSameSecret } from '../base/secrets.ts';

const stretch = promisify<string, string, number, Buffer>(scrypt);

/** 192 bits, in characters that survive a URL, a cookie and a chat app. */
export const newKey = (): string => randomBytes(24).toString('hex');

/** A fast hash, for random keys only: they are too long to guess, so they need no slow hash as passphrases do. */
export const digest = (secret: string): string => createHash('sha256').update(secret).digest('hex');

/** Phones add capitals and spaces by themselves, so neither counts. */
export const normalisePassphrase = (passphrase: string): string =>
  passphrase.normalize('NFKC').toLowerCase().replace(/\s/g, '');

export async function hashPassphrase(passphrase: string, salt: string = newKey()): Promise<string> {
  return `scrypt:${salt}:${(await stretch(normalisePassphrase(passphrase), salt, 32)).toString('hex')}`;
}

export async function isPassphrase(guess: string, hash: string): Promise<boolean> {
  return isSameSecret(await hashPassphrase(guess, hash.split(':')[1]), hash);
}
