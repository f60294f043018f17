// What the API answers about tracks and their words.

import { z } from 'zod';
import { instantField, shareField } from './fields.ts';
import { ownerFields } from './items.ts';

export const trackAnswer = z.object({
  id: z.string(),
  title: z.string(),
  artist: z.string().nullable(),
  album: z.string().nullable(),
  fileName: z.string(),
  seconds: z.number(),
  loudness: z.number().nullable().describe('LUFS; null for silence.'),
  hasCover: z.boolean(),
  isRecording: z.boolean().describe('Whether it is the recording of a broadcast.'),
  addedAt: instantField,
  ...ownerFields,
  editable: z.boolean().describe('Whether the caller may change it.'),
});

export const waveformAnswer = z.object({ peaks: z.array(shareField).describe('Evenly spaced; the loudest is 1.') });

const text = {
  label: z.string().optional(),
  text: z.string(),
  translation: z.string().optional(),
  continuesResponse: z.boolean().optional().describe('It goes on with a response from the passage before.'),
  translationContinuesResponse: z.boolean().optional(),
};

export const wordsAnswer = z.object({
  cues: z.array(z.object({ start: z.number(), end: z.number().optional(), ...text })),
  verses: z.array(z.object(text)),
  title: z.string().optional(),
  author: z.string().optional(),
  copyright: z.string().optional(),
  ccli: z.string().optional(),
  language: z.string().optional(),
  translationLanguage: z.string().optional(),
});

export type TrackJson = z.infer<typeof trackAnswer>;
export type WaveformJson = z.infer<typeof waveformAnswer>;
export type WordsJson = z.infer<typeof wordsAnswer>;
