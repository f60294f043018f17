/** More than a full backlog has of the sound's own packets. */
const MAX_MARKS = 4000;

/** Things to do, in order, when the sound has been played up to some position. */
export class PlayMarks {
  readonly #marks: { position: number; action(samplesAgo: number): void }[] = [];

  get isEmpty(): boolean {
    return this.#marks.length === 0;
  }

  /** `action` is told how many samples ago the position was passed. With too many waiting, the oldest is done now. */
  add(position: number, action: (samplesAgo: number) => void): void {
    if (this.#marks.push({ position, action }) > MAX_MARKS) this.#marks.shift()?.action(0);
  }

  reach(played: number): void {
    for (let next = this.#marks[0]; next && next.position <= played; next = this.#marks[0]) {
      this.#marks.shift();
      next.action(played - next.position);
    }
  }

  /** For when the sound after `position` is not going to come. */
  bringForwardTo(position: number): void {
    for (const mark of this.#marks) mark.position = Math.min(mark.position, position);
  }
}
