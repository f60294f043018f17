/** Marks the place in a stream from which a new decoder must read it. */
export const NEW_PART = Symbol('new part');

export type CutPiece = Buffer | typeof NEW_PART;

/**
 * Takes a container's bytes, cut anywhere, and gives them back with `NEW_PART` wherever what the stream holds changes:
 * ffmpeg looks at that only once. It holds back at most one page, packet or tag.
 */
export type ContainerCutter = (bytes: Buffer) => CutPiece[];
