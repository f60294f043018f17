export class Mirror {
  constructor(_options: object) {}

  close(): void {}
}
