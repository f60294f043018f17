export class Podcast {
  constructor(_options: object) {}

  close(): void {}
}
