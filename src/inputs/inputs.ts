export class Inputs {
  constructor(_options: object) {}

  close(): void {}
}
