import { once } from 'node:events';
import { type AddressInfo, isIPv6, type Server } from 'node:net';
import { type NetworkInterfaceInfo, networkInterfaces } from 'node:os';
import { codeOf, EvensongError, messageOf } from '../base/errors.ts';

const ALL_ADDRESSES = ['0.0.0.0', '::'];
/** Adapters of containers, virtual machines and VPNs, which a phone on the Wi-Fi cannot reach. */
const VIRTUAL_ADAPTER = /^(docker|br-|veth|virbr|vmnet|vmware|vbox|virtualbox|tun|utun|tap|wg|tailscale|zt|bridge)/i;

export const isEveryAddress = (host: string): boolean => ALL_ADDRESSES.includes(host);

/** Returns the port, which the system chooses if given 0. `flag` is how the operator sets it. */
export async function listen(server: Server, host: string, port: number, flag: string): Promise<number> {
  try {
    // The backlog is long, because a whole congregation connects at once.
    await once(server.listen({ host, port, backlog: 4096 }), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (cause) {
    const known: Record<string, string> = {
      EADDRINUSE: `Port ${port} is already in use. Stop the program that has it, or choose another with ${flag}.`,
      EACCES: `This user may not use port ${port}. Choose one above 1023 with ${flag}.`,
    };
    const other = `Cannot listen on ${host} (${messageOf(cause)}). Choose one of this computer's addresses with --host.`;
    throw new EvensongError('unavailable', known[codeOf(cause) ?? ''] ?? other, { cause });
  }
}

/** The host to put in links: the one we are bound to, or this machine's LAN address when bound to all. */
export function reachableHost(
  bound: string,
  adapters: NodeJS.Dict<NetworkInterfaceInfo[]> = networkInterfaces(),
): string {
  if (!isEveryAddress(bound)) return isIPv6(bound) ? `[${bound}]` : bound;
  const candidates = Object.entries(adapters).flatMap(([name, addresses = []]) =>
    addresses
      .filter(({ family, internal, address }) => family === 'IPv4' && !internal && !address.startsWith('169.254.'))
      .map(({ address }) => ({ address, virtual: VIRTUAL_ADAPTER.test(name) })),
  );
  return (candidates.find(({ virtual }) => !virtual) ?? candidates[0])?.address ?? '127.0.0.1';
}
