// Fields that many answers have.

import { z } from 'zod';

export const instantField = z.iso.datetime();
/** From 0 to 1. */
export const shareField = z.number().min(0).max(1);
/** What is being played: one of the two is set. */
export const choiceAnswerFields = { service: z.string().optional(), track: z.string().optional() };

/** Seconds since 1970, as an answer gives them. */
export const toInstant = (seconds: number): string => new Date(Math.round(seconds * 1000)).toISOString();
