// The public API. Whatever is exported here is supported for good.
export { EvensongError } from './base/errors.ts';
export type { StreamFormat } from './ffmpeg/encode.ts';
export { type Clip, type ClipOptions, clip, concat, silence } from './services/clips/clip.ts';
