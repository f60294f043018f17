// Fields that many answers have.

import { z } from 'zod';

export const instantField = z.iso.datetime();
/** A fraction of a whole, from 0 to 1. */
export const shareField = z.number().min(0).max(1);
/** What is being played: one of the two is set. */
export const choiceAnswerFields = { service: z.string().optional(), track: z.string().optional() };

/** Turns seconds since 1970 into the ISO 8601 text that answers give. */
export const toInstant = (seconds: number): string => new Date(Math.round(seconds * 1000)).toISOString();
