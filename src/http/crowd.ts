export class Crowd {
  constructor(_options: object) {}

  close(): void {}
}
