import type { Sound } from './microphone.ts';

const TYPES = { webm: 'audio/webm;codecs=opus', ogg: 'audio/ogg;codecs=opus', mp4: 'audio/mp4' };
const BITS_PER_SECOND: Record<Sound, number> = { speaking: 48_000, music: 96_000 };

type Format = keyof typeof TYPES;

/** The first format that this browser can make. */
export function recordingFormat(): Format {
  return (['webm', 'ogg'] as const).find((name) => MediaRecorder.isTypeSupported(TYPES[name])) ?? 'mp4';
}

export function recorderFor(stream: MediaStream, sound: Sound): { recorder: MediaRecorder; format: Format } {
  const format = recordingFormat();
  const recorder = new MediaRecorder(stream, { mimeType: TYPES[format], audioBitsPerSecond: BITS_PER_SECOND[sound] });
  return { recorder, format };
}
