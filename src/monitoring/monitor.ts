export class Monitor {
  constructor(_options: object) {}

  close(): void {}
}
