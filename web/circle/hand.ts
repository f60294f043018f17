import { messageOf } from '../../src/base/errors.ts';
import type { HandJson } from '../../src/sync/protocol/circle.ts';
import { randomId } from '../shared/random-id.ts';
import type { Api } from '../studio/api.ts';

const ASK_EVERY_MS = 1500;
const KEY = 'evensong.hand';

/** `thanked` is down again after an invitation. */
export type HandState = HandJson['state'] | 'thanked';

/** The ticket of a hand that this tab raised in this circle before a reload. Storage can be missing, or hold anything. */
function keptTicket(circleId: string): string | undefined {
  try {
    const [id, ticket] = sessionStorage.getItem(KEY)?.split(' ') ?? [];
    return id === circleId ? ticket : undefined;
  } catch {
    return undefined;
  }
}

function keepTicket(circleId: string, ticket: string): void {
  try {
    sessionStorage.setItem(KEY, `${circleId} ${ticket}`);
  } catch {
    // Without storage, a reload lowers the hand.
  }
}

/** This listener's hand in one circle. It asks the server for news only while it is up. */
export class OwnHand {
  state: HandState = 'down';
  fault: string | undefined;
  readonly ticket: string;
  readonly #api: Pick<Api, 'call'>;
  readonly #circleId: string;
  readonly #onChange: () => void;
  #timer: number | undefined;
  /** Counts requests, so that a slow answer cannot undo a later tap. */
  #turn = 0;

  constructor(api: Pick<Api, 'call'>, circleId: string, onChange: () => void) {
    this.#api = api;
    this.#circleId = circleId;
    this.#onChange = onChange;
    const kept = keptTicket(circleId);
    this.ticket = kept ?? randomId();
    if (kept) void this.#request('GET');
  }

  get isUp(): boolean {
    return this.state === 'raised' || this.state === 'invited';
  }

  raise(name: string): void {
    keepTicket(this.#circleId, this.ticket);
    void this.#request('POST', { name });
  }

  lower(): void {
    this.close();
    this.#become('down');
    // If this is lost, the hand lapses by itself, as nothing asks after it any more.
    this.#api.call('DELETE', this.#path).catch(() => {});
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#turn++;
  }

  get #path(): string {
    return `circle/hand?ticket=${this.ticket}`;
  }

  async #request(method: 'GET' | 'POST', body?: object): Promise<void> {
    this.close();
    const turn = this.#turn;
    const outcome = await this.#api.call<HandJson>(method, this.#path, body).catch(messageOf);
    if (turn !== this.#turn) return;
    if (typeof outcome !== 'string') this.#become(outcome.state);
    // A lost connection is already shown on the page, and must not end a turn.
    else if (method === 'POST') this.#become(this.state, outcome);
    if (this.isUp) this.#timer = setTimeout(() => this.#request('GET'), ASK_EVERY_MS);
  }

  #become(state: HandState, fault?: string): void {
    this.state = state === 'down' && this.state === 'invited' ? 'thanked' : state;
    this.fault = fault;
    this.#onChange();
  }
}
