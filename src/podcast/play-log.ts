export class PlayLog {
  constructor(_options: object) {}

  close(): void {}
}
