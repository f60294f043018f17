import { EvensongError } from '../base/errors.ts';
import { type Address, AddressRanges, parseAddress } from './address-ranges.ts';

const LOOPBACK = ['127.0.0.0/8', '::1'];
const MAX_VERDICTS = 20_000;
const MAX_ADDRESS_LENGTH = 64;
const MAX_PROXIES = 8;
/** Some proxies write `192.0.2.1:5000` or `[2001:db8::1]:5000`. */
const WITH_PORT = /^(?:\[(.+)\](?::\d+)?|([\d.]+):\d+)$/;

type Use = 'publish' | 'listen';

/** Each entry is an address or a range in CIDR notation. */
export interface AddressLists {
  allowPublish?: readonly string[];
  denyPublish?: readonly string[];
  allowListen?: readonly string[];
  denyListen?: readonly string[];
  trustedProxies?: readonly string[];
}

interface Verdict extends Record<Use, boolean> {
  /** The address in its canonical spelling. */
  address: string;
  isProxy: boolean;
}

/** Who may publish and listen, by IP address, and which proxies are believed about it. */
export class AddressRules {
  readonly #lists: Record<Use, { allow: AddressRanges; deny: AddressRanges }>;
  readonly #proxies: AddressRanges;
  /** Verdicts are cached by address, because each listener makes several requests a second. */
  readonly #verdicts = new Map<string, Verdict>();

  constructor({ allowPublish, denyPublish, allowListen, denyListen, trustedProxies = [] }: AddressLists) {
    this.#lists = {
      publish: { allow: new AddressRanges(allowPublish), deny: new AddressRanges(denyPublish) },
      listen: { allow: new AddressRanges(allowListen), deny: new AddressRanges(denyListen) },
    };
    this.#proxies = new AddressRanges([...LOOPBACK, ...trustedProxies]);
  }

  /** Whether an allow list or a deny list is set for this use. */
  restricts(use: Use): boolean {
    const { allow, deny } = this.#lists[use];
    return !allow.isEmpty || !deny.isEmpty;
  }

  /** Throws an `EvensongError` unless the lists let this IP address do this. */
  check(use: Use, address: string | undefined): void {
    if (!this.restricts(use)) return;
    const verdict = this.#judge(address ?? '');
    if (verdict?.[use]) return;
    const refusal = `This server does not let ${verdict?.address ?? 'an unknown address'} ${use}.`;
    throw new EvensongError('forbidden', `${refusal} Ask whoever runs it to allow your address.`);
  }

  /** Whether this peer's `X-Forwarded-For` is believed. */
  trustsProxy(peer: string | undefined): boolean {
    return this.#judge(peer ?? '')?.isProxy ?? false;
  }

  /**
   * The client's real address. Each proxy appends its own caller to `X-Forwarded-For`, so the list is read from the
   * end, and only as far as the first address that is not a trusted proxy: anything before that may be forged.
   */
  clientOf(peer: string | undefined, forwardedFor: string | undefined): string {
    let caller = this.#judge(peer ?? '');
    if (caller?.isProxy && forwardedFor) {
      for (const hop of forwardedFor.split(',').slice(-MAX_PROXIES).reverse()) {
        const named = this.#judge(hop.trim().replace(WITH_PORT, '$1$2'));
        caller = named ?? caller;
        if (!named?.isProxy) break;
      }
    }
    return caller?.address ?? '::';
  }

  /** Undefined if the text is not an IP address. */
  #judge(text: string): Verdict | undefined {
    const known = this.#verdicts.get(text);
    if (known) return known;
    const address = text.length > MAX_ADDRESS_LENGTH ? undefined : parseAddress(text);
    if (!address) return undefined;
    const verdict = {
      address: address.toString(),
      isProxy: this.#proxies.has(address),
      publish: this.#lets('publish', address),
      listen: this.#lets('listen', address),
    };
    if (this.#verdicts.size >= MAX_VERDICTS) this.#verdicts.clear();
    this.#verdicts.set(text, verdict);
    return verdict;
  }

  #lets(use: Use, address: Address): boolean {
    const { allow, deny } = this.#lists[use];
    return (allow.isEmpty || allow.has(address)) && !deny.has(address);
  }
}
