import type { OutputsJson } from '../contract/answers/outputs.ts';

export type OutputReport = Pick<OutputsJson, 'mp3Listeners' | 'restreams'>;

/**
 * Gathers what the features that send a broadcast elsewhere have to say of a room, so that they need not know each
 * other.
 */
export class OutputReports {
  readonly #reporters: ((roomId: string) => Partial<OutputReport>)[] = [];

  add(reporter: (roomId: string) => Partial<OutputReport>): void {
    this.#reporters.push(reporter);
  }

  of(roomId: string): OutputReport {
    return Object.assign({ mp3Listeners: 0, restreams: [] }, ...this.#reporters.map((report) => report(roomId)));
  }
}
