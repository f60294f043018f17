import type { Response } from 'express';
import { codeOf, EvensongError } from '../base/errors.ts';

/** Sends a file, with ranges, and resolves once it is no longer needed. The caller sets its type and caching. */
export function sendFile(response: Response, path: string): Promise<void> {
  return new Promise((resolve, reject) => {
    // The data folder may lie under one such as `.local`, which Express would refuse.
    response.sendFile(path, { dotfiles: 'allow', cacheControl: false }, (error) => {
      if (!error || codeOf(error) === 'ECONNABORTED') resolve();
      else if (codeOf(error) === 'ENOENT') reject(new EvensongError('not-found', 'The stored file is missing.'));
      else reject(error);
    });
  });
}
