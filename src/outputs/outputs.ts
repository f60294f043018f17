export class Outputs {
  constructor(_options: object) {}

  close(): void {}
}
