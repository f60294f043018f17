import { SrtPorts, type SrtPortsOptions } from '../../ingest/srt/ports.ts';
import { Pulls, type PullsOptions } from './pulls.ts';

/** The ways in that are set up room by room, and kept across restarts. */
export class Inputs {
  readonly srt: SrtPorts;
  readonly pulls: Pulls;

  constructor(options: SrtPortsOptions & PullsOptions) {
    this.srt = new SrtPorts(options);
    this.pulls = new Pulls(options);
  }

  async close(): Promise<void> {
    await Promise.all([this.srt.close(), this.pulls.close()]);
  }
}
