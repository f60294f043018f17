import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import net, { type LookupFunction, type Socket } from 'node:net';
import tls from 'node:tls';
import { codeOf, EvensongError, messageOf } from '../../base/errors.ts';

/** Whether the server may connect to an IP address. */
export type AddressRule = (address: string) => boolean;

const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '');

/** Throws an `EvensongError` if the rule is against any of them, and the system's own error if there are none. */
export async function allowedAddresses(url: URL, allows: AddressRule): Promise<LookupAddress[]> {
  const found = await lookup(hostOf(url), { all: true });
  if (found.every(({ address }) => allows(address))) return found;
  const advice = 'Ask whoever runs this server to allow private addresses.';
  throw new EvensongError('invalid', `${url.host} is a private address. ${advice}`);
}

function explain(url: URL, error: unknown): EvensongError {
  if (error instanceof EvensongError) return error;
  const code = codeOf(error) ?? messageOf(error);
  const message = /CERT|SIGNATURE|SSL|TLS/.test(code)
    ? `${url.host} could not prove who it is (${code}), so the key was not sent. Check the server address.`
    : `${url.host} cannot be reached (${code}). Check the server address, and this server’s internet connection.`;
  return new EvensongError('unavailable', message);
}

/** A socket to an RTMP or RTMPS server. The signal destroys it, also once it is open. */
export async function connect(url: URL, allows: AddressRule, signal: AbortSignal): Promise<Socket> {
  const host = hostOf(url);
  const secure = url.protocol === 'rtmps:';
  // The socket connects to the addresses that were checked: a second look-up could answer differently.
  const checkedLookup: LookupFunction = (_host, _options, answer) => {
    allowedAddresses(url, allows).then(
      (found) => answer(null, found),
      (error: Error) => answer(error, []),
    );
  };
  try {
    // Node looks up names only.
    if (net.isIP(host)) await allowedAddresses(url, allows);
    signal.throwIfAborted();
    const port = Number(url.port || (secure ? 443 : 1935));
    const options = { host, port, lookup: checkedLookup, autoSelectFamily: true };
    const socket = secure ? tls.connect({ ...options, servername: net.isIP(host) ? '' : host }) : net.connect(options);
    signal.addEventListener('abort', () => socket.destroy());
    // After the opening, whoever has the socket learns of a fault from its closing.
    socket.on('error', () => {});
    await once(socket, secure ? 'secureConnect' : 'connect', { signal });
    return socket;
  } catch (error) {
    signal.throwIfAborted();
    throw explain(url, error);
  }
}
