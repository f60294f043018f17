import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { EvensongError } from '../base/errors.ts';

export type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** The bits that come before an IPv4 address when it is written as `::ffff:192.0.2.1`. */
const MAPPED_BITS = 96;

/**
 * An IPv4 address mapped into IPv6 is read as IPv4. Node checks the spelling first, because ipaddr.js would take
 * "192.168.1" for 192.168.0.1.
 */
export function parseAddress(text: string): Address | undefined {
  const bare = text.replace(/%.*/, '');
  return isIP(text) && ipaddr.isValid(bare) ? ipaddr.process(bare) : undefined;
}

/** One address, or a range in CIDR notation. */
export function parseRange(text: string): { address: Address; bits: number } {
  const [, first = '', length] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const address = parseAddress(first);
  const addressBits = first.includes(':') ? 128 : 32;
  const written = Number(length ?? addressBits);
  const bits = addressBits === 128 && address?.kind() === 'ipv4' ? written - MAPPED_BITS : written;
  if (address && bits >= 0 && written <= addressBits) return { address, bits };
  const advice = 'Write one such as 192.0.2.7, 192.168.1.0/24 or 2001:db8::/32.';
  throw new EvensongError('invalid', `"${text}" is not an IP address or a range. ${advice}`);
}

function prefixOf(address: Address, bits: number): bigint {
  const bytes = address.toByteArray();
  return bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n) >> BigInt(8 * bytes.length - bits);
}

/** A set of addresses. Asking it takes one look-up for each length of prefix, however many ranges it has. */
export class AddressRanges {
  readonly isEmpty: boolean;
  readonly #prefixes = { ipv4: new Map<number, Set<bigint>>(), ipv6: new Map<number, Set<bigint>>() };

  constructor(ranges: readonly string[] = []) {
    this.isEmpty = ranges.length === 0;
    for (const { address, bits } of ranges.map(parseRange)) {
      const byLength = this.#prefixes[address.kind()];
      byLength.set(bits, (byLength.get(bits) ?? new Set<bigint>()).add(prefixOf(address, bits)));
    }
  }

  has(address: Address): boolean {
    return [...this.#prefixes[address.kind()]].some(([bits, prefixes]) => prefixes.has(prefixOf(address, bits)));
  }
}
