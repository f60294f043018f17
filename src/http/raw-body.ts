import express from 'express';
import type { Call } from './route.ts';

/** A request's whole body, whatever type it declares. It is refused with `tooLarge` if it is over `limit` bytes. */
export async function rawBody({ request, response }: Call, limit: number, tooLarge: Error): Promise<Buffer> {
  const error = await new Promise<unknown>((resolve) =>
    express.raw({ limit, type: () => true })(request, response, resolve),
  );
  if (error instanceof Error && 'status' in error && error.status === 413) throw tooLarge;
  if (error) throw error;
  return Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
}
