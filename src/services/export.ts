import { FRAME_SAMPLES } from '../audio/aac.ts';
import type { Pcm } from '../audio/pcm.ts';
import { copyToM4a, encodeFile } from '../ffmpeg/encode.ts';
import type { Metadata } from '../ffmpeg/metadata.ts';
import type { Ffmpeg, StartOptions } from '../ffmpeg/process.ts';
import { play } from './clips/play.ts';
import { exactly } from './clips/streams.ts';
import type { Compiler } from './compile/compiler.ts';
import { fragmentCount } from './compile/fragments.ts';
import type { ServicePlan } from './plan.ts';

export interface ExportOptions extends StartOptions {
  ffmpeg: Ffmpeg;
}

/** A chapter for each item. They leave no gaps, as M4A cannot express one, so the first begins at 0. */
export function metadataOf({ title, items, seconds }: ServicePlan): Metadata {
  const chapters = items.map((item, i) => {
    const start = i === 0 ? 0 : item.start;
    return { title: item.title, start, seconds: (items[i + 1]?.start ?? seconds) - start };
  });
  return { title, chapters };
}

/** Writes an M4A by copying the compiled fragments. */
export function exportCopy(
  plan: ServicePlan,
  path: string,
  { ffmpeg, compiler, ...options }: ExportOptions & { compiler: Pick<Compiler, 'read'> },
): Promise<void> {
  async function* fragments(signal: AbortSignal): AsyncGenerator<Buffer> {
    for (const part of plan.parts) {
      for (let i = 0; i < fragmentCount(part); i++) yield Buffer.concat(await compiler.read(part, i, signal));
    }
  }
  return copyToM4a(ffmpeg, fragments, path, { ...options, metadata: metadataOf(plan) });
}

/** Writes any other format, from the original recordings: encoding the fragments again would lose quality twice. */
export function exportEncoded(
  plan: ServicePlan,
  path: string,
  { ffmpeg, onProgress, ...options }: ExportOptions & { onProgress?: (share: number) => void },
): Promise<void> {
  async function* sound(signal: AbortSignal): AsyncGenerator<Pcm> {
    let frames = 0;
    for (const part of plan.parts) {
      yield* exactly(play(part.sound, 0, { ...options, ffmpeg, signal }), part.frames * FRAME_SAMPLES);
      frames += part.frames;
      onProgress?.(frames / plan.frames);
    }
  }
  return encodeFile(ffmpeg, sound, path, { ...options, metadata: metadataOf(plan) });
}
