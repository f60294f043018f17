import type { Socket } from 'node:net';
import type { Response } from 'express';
import { codeOf, EvensongError } from '../base/errors.ts';

const MAX_PIPELINED = 16;
const waitingOn = new WeakMap<Socket, number>();

/**
 * Waits until the answers to earlier pipelined requests are sent, and returns whether the connection is still open.
 * Node does not tell a queued answer that its connection has closed, so a file opened before its turn would stay open
 * for good.
 */
async function hasTurn(response: Response): Promise<boolean> {
  const connection = response.req.socket;
  if (response.socket || connection.destroyed) return !connection.destroyed;
  const count = (change: number): void => void waitingOn.set(connection, (waitingOn.get(connection) ?? 0) + change);
  if (waitingOn.get(connection) === MAX_PIPELINED) {
    throw new EvensongError('too-many', `Ask for at most ${MAX_PIPELINED} files ahead on one connection.`);
  }
  count(1);
  await new Promise<void>((resolve) => {
    const settle = (): void => {
      connection.off('close', settle);
      resolve();
    };
    connection.setMaxListeners(0).once('close', settle);
    response.once('socket', settle);
  });
  count(-1);
  return !connection.destroyed;
}

/** Sends a file, with ranges, and resolves once it is no longer needed. The caller sets its type and caching. */
export async function sendFile(response: Response, path: string): Promise<void> {
  if (!(await hasTurn(response))) return;
  await new Promise<void>((resolve, reject) => {
    // The data folder may lie under a hidden folder such as `.local`, whose files Express would refuse by default.
    response.sendFile(path, { dotfiles: 'allow', cacheControl: false }, (error) => {
      if (!error || codeOf(error) === 'ECONNABORTED') resolve();
      else if (codeOf(error) === 'ENOENT') reject(new EvensongError('not-found', 'The stored file is missing.'));
      else reject(error);
    });
  });
}
