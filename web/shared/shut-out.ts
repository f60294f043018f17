import type { Connection } from './connection.ts';

const ASK_EVERY_MS = 3000;

/**
 * A socket is not told why it is refused. If the reason is a new passphrase, this reloads the page, which asks for it.
 */
export function reloadWhenShutOut(connection: Connection): void {
  const check = async (): Promise<void> => {
    const answer = connection.online
      ? undefined
      : await fetch(location.href, { method: 'HEAD' }).catch(() => undefined);
    if (answer?.status === 401) location.reload();
    else setTimeout(check, ASK_EVERY_MS);
  };
  setTimeout(check, ASK_EVERY_MS);
}
