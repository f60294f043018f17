import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { codeOf, EvensongError, messageOf } from '../base/errors.ts';
import type { Settings } from './settings.ts';

const TIMEOUTS = {
  /** Node's default of five minutes would cut off a long recording on a slow uplink. */
  requestTimeout: 6 * 3600 * 1000,
  /** Longer than any gap between a player's requests, so that none of them pays for a new connection. */
  keepAliveTimeout: 30_000,
};

type TlsSettings = Pick<Settings, 'tlsCert' | 'tlsKey'>;

function readPem(use: string, flag: string, path: string | undefined): Buffer {
  if (!path) throw new EvensongError('invalid', `${use} needs both --tls-cert and --tls-key. Add ${flag}.`);
  try {
    return readFileSync(path);
  } catch (cause) {
    throw new EvensongError('unavailable', `Cannot read ${path} (${codeOf(cause)}). Check ${flag}.`, { cause });
  }
}

/** Gives the certificate and its key to `make`. `use` names what they are for. */
export function withCertificate<Made>(
  use: string,
  { tlsCert, tlsKey }: TlsSettings,
  make: (pems: { cert: Buffer; key: Buffer }) => Made,
): Made {
  const pems = { cert: readPem(use, '--tls-cert', tlsCert), key: readPem(use, '--tls-key', tlsKey) };
  try {
    return make(pems);
  } catch (cause) {
    const advice = 'Both must be PEM files that belong together, and the key must have no password.';
    throw new EvensongError('invalid', `Cannot use --tls-cert and --tls-key (${messageOf(cause)}). ${advice}`, {
      cause,
    });
  }
}

/** HTTPS if there is a certificate, else HTTP. The caller makes it listen. */
export function createWebServer(settings: TlsSettings): Server {
  if (!settings.tlsCert && !settings.tlsKey) return createServer(TIMEOUTS);
  return withCertificate('HTTPS', settings, (pems) => createSecureServer({ ...TIMEOUTS, ...pems }));
}
