import { EvensongError } from '../../base/errors.ts';

/**
 * Where a broadcast is sent, in the two parts that OBS also asks for. Both may be secret, so show only what
 * `showServer` and `keyHintOf` give.
 */
export interface Target {
  url: string;
  key: string;
}

export interface Destination extends Target {
  id: string;
  name: string;
  enabled: boolean;
}

const HIDDEN = '…';

/** Also takes a whole link, with the key as the last part of its path. */
export function parseTarget(text: string, givenKey: string | undefined): Target {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^rtmps?:$/.test(url.protocol) || !url.hostname || /[\s#]/.test(text)) {
    const advice = 'Copy it again from the service, where it may be called the stream URL.';
    throw new EvensongError('invalid', `Expected a server address that begins with rtmp:// or rtmps://. ${advice}`);
  }
  if (url.username || url.password) {
    const advice = 'Ask the service for an address and a stream key.';
    throw new EvensongError('invalid', `An address with a user name or a password cannot be used. ${advice}`);
  }
  const [, before, last] = /^(\/.+)\/([^/]+)$/.exec(url.pathname) ?? [];
  const keyInLink = last && `${last}${url.search}`;
  const key = givenKey || keyInLink;
  if (!key) throw new EvensongError('invalid', 'The stream key is missing. Copy it from the service.');
  const application = key === keyInLink ? before : `${url.pathname.replace(/\/$/, '')}${url.search}`;
  if (!application?.startsWith('/')) {
    throw new EvensongError('invalid', 'The server address stops short. It should end in something like /live.');
  }
  return { url: `${url.protocol}//${url.host}${application}`, key };
}

/** The server's address without its path and query, in which some services keep a second secret. */
export function showServer({ url }: Target): string {
  const { protocol, host } = new URL(url);
  return `${protocol}//${host}`;
}

/** The end of the key, to tell two keys apart. Nothing of a short key is shown, as that would give too much away. */
export function keyHintOf({ key }: Target): string {
  return `${HIDDEN}${key.length >= 16 ? key.slice(-4) : ''}`;
}

/**
 * Hides the key and the address's path in what ffmpeg or the other server says, which may quote them whole or cut
 * short.
 */
export function withoutSecrets(text: string, { url, key }: Target): string {
  const secrets = `${key} ${new URL(url).pathname}${new URL(url).search}`;
  const isSecret = (word: string): boolean =>
    secrets.includes(word) || (word.length > 8 && key.includes(word.slice(-8)));
  return text.replaceAll(key, HIDDEN).replace(/[a-z\d]{4,}/gi, (word) => (isSecret(word) ? HIDDEN : word));
}
