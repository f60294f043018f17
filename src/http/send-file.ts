import type { Response } from 'express';
import { codeOf, EvensongError } from '../base/errors.ts';

/**
 * Waits behind any answer to an earlier, pipelined request. Node tells an answer that is still waiting nothing if the
 * connection closes, so a file that it had opened would stay open for good.
 */
function hasTurn(response: Response): Promise<boolean> {
  const connection = response.req.socket;
  if (response.socket || connection.destroyed) return Promise.resolve(!connection.destroyed);
  return new Promise((resolve) => {
    const settle = (): void => {
      connection.off('close', settle);
      resolve(!connection.destroyed);
    };
    connection.setMaxListeners(0).once('close', settle);
    response.once('socket', settle);
  });
}

/** Sends a file, with ranges, and resolves once it is no longer needed. The caller sets its type and caching. */
export async function sendFile(response: Response, path: string): Promise<void> {
  if (!(await hasTurn(response))) return;
  await new Promise<void>((resolve, reject) => {
    // The data folder may lie under one such as `.local`, which Express would refuse.
    response.sendFile(path, { dotfiles: 'allow', cacheControl: false }, (error) => {
      if (!error || codeOf(error) === 'ECONNABORTED') resolve();
      else if (codeOf(error) === 'ENOENT') reject(new EvensongError('not-found', 'The stored file is missing.'));
      else reject(error);
    });
  });
}
