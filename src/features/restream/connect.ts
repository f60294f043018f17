import { once } from 'node:events';
import net, { type LookupFunction, type Socket } from 'node:net';
import tls from 'node:tls';
import { codeOf, EvensongError, messageOf } from '../../base/errors.ts';
import { bareHost, checkedLookup, portOf } from '../../net/download.ts';

/** Whether the server may connect to an IP address. */
export type AddressRule = (address: string) => boolean;

/**
 * Resolves the host, and checks its addresses. Throws an `EvensongError` if `allows` refuses one, and the system's own
 * error if the name is not found.
 */
export function checkHost(url: URL, allows: AddressRule): Promise<LookupFunction> {
  return checkedLookup(url, { allows }).catch((error: unknown) => {
    if (!(error instanceof EvensongError)) throw error;
    const advice = 'Ask whoever runs this server to allow private addresses.';
    throw new EvensongError('invalid', `${url.host} is a private address. ${advice}`);
  });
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
  const host = bareHost(url);
  const secure = url.protocol === 'rtmps:';
  try {
    // A DNS look-up cannot be cancelled, so on an abort we only stop waiting for it.
    const lookup = await Promise.race([checkHost(url, allows), once(signal, 'abort').then(() => undefined)]);
    signal.throwIfAborted();
    const options = { host, port: portOf(url), lookup };
    const socket = secure ? tls.connect({ ...options, servername: net.isIP(host) ? '' : host }) : net.connect(options);
    signal.addEventListener('abort', () => socket.destroy());
    // Errors after the connection is open are ignored here: the socket's owner learns of them when it closes.
    socket.on('error', () => {});
    await once(socket, secure ? 'secureConnect' : 'connect', { signal });
    return socket;
  } catch (error) {
    throw explain(url, error);
  }
}
