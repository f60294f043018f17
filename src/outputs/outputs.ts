export interface OutputsReport {
  mp3Listeners: number;
  restreams: { name: string; state: string }[];
}

export class Outputs {
  constructor(_options: object) {}

  report(_roomId: string): OutputsReport {
    return { mp3Listeners: 0, restreams: [] };
  }

  close(): void {}
}
