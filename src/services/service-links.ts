import { EvensongError } from '../base/errors.ts';
import type { DownloadFormat } from './downloads.ts';
import type { Preview, Programmes } from './programmes.ts';
import type { Services } from './services.ts';
import { playableVersion } from './services.ts';

/** This many recently played versions are remembered, so that a player that began one before an edit can finish it. */
const KEPT_PREVIEWS = 32;

/** What the secret link of a service gives: its stream and its downloads. */
export class ServiceLinks {
  readonly #services: Pick<Services, 'linkedBy'>;
  readonly #programmes: Programmes;
  /** By service and version, oldest first. */
  readonly #previews = new Map<string, Preview>();

  constructor(services: Pick<Services, 'linkedBy'>, programmes: Programmes) {
    this.#services = services;
    this.#programmes = programmes;
  }

  /** What a service's link plays now, or the `version` that a player has begun. */
  preview(linkKey: string, version?: string): Preview {
    const saved = this.#services.linkedBy(linkKey);
    const begun = this.#previews.get(`${saved.id}/${version}`);
    if (begun) return begun;
    const plan = this.#programmes.plan(playableVersion(saved));
    if (version && version !== plan.id) throw new EvensongError('not-found', 'The service has changed. Load it again.');
    const preview = this.#programmes.preview(plan);
    this.#previews.set(`${saved.id}/${plan.id}`, preview);
    for (const oldest of [...this.#previews.keys()].slice(0, -KEPT_PREVIEWS)) this.#previews.delete(oldest);
    return preview;
  }

  /** Hands `send` what a service's link plays now, as one file. */
  download(
    linkKey: string,
    format: DownloadFormat,
    send: (path: string, title: string) => Promise<void>,
  ): Promise<void> {
    const plan = this.#programmes.plan(playableVersion(this.#services.linkedBy(linkKey)));
    return this.#programmes.downloads.use(plan, format, (path) => send(path, plan.title));
  }
}
