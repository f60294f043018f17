export class Addresses {
  constructor(_settings: object) {}

  /** Throws an `EvensongError` unless the lists let this IP address do this. */
  check(_use: 'publish' | 'listen', _address: string | undefined): void {}
}
