import { randomBytes } from 'node:crypto';

/** 64 random bits: enough to be unique, but not to be a secret. */
export const newId = (): string => randomBytes(8).toString('hex');
