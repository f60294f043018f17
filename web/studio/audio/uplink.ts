import { Backoff } from '../../../src/base/backoff.ts';
import type { Api } from '../api.ts';
import type { Microphone } from './microphone.ts';
import { recorderFor } from './recorder.ts';

export type UplinkState = 'off' | 'connecting' | 'on' | 'reconnecting';

const PIECE_MS = 50;
const RETRY_SECONDS = { first: 0.2, max: 2 };
/** The server sends a message every second, so a socket that is quiet for this long is dead, even if it seems open. */
const ANSWER_WITHIN_MS = 5000;
/** Several seconds of sound. Starting afresh is better than being heard that late. */
const MAX_UNSENT_BYTES = 64_000;
/**
 * It gives up only after this many refusals, as the first may be due to our own last socket, which the server has yet
 * to give up on.
 */
const MAX_REFUSALS = 4;

/** Sends a microphone to a room, and reconnects by itself until it is stopped or the room turns it away. */
export class Uplink {
  state: UplinkState = 'off';
  /** Why the room turned it away. */
  refusal: string | undefined;
  readonly #api: Api;
  readonly #path: string;
  readonly #microphone: Microphone;
  readonly #onChange: () => void;
  #hangUp: () => void = () => {};
  #timer: number | undefined;
  readonly #backoff = new Backoff(RETRY_SECONDS);
  #refusalsLeft = 0;

  constructor(api: Api, path: string, microphone: Microphone, onChange: () => void) {
    this.#api = api;
    this.#path = path;
    this.#microphone = microphone;
    this.#onChange = onChange;
  }

  /** With `patiently`, it keeps trying through any number of refusals until it is first let in. */
  start(patiently: boolean): void {
    this.refusal = undefined;
    this.#backoff.reset();
    this.#refusalsLeft = patiently ? Infinity : MAX_REFUSALS;
    this.#become('connecting');
    this.#connect();
  }

  close(): void {
    this.#disconnect();
    this.#become('off');
  }

  #become(state: UplinkState): void {
    if (state === this.state) return;
    this.state = state;
    this.#onChange();
  }

  #connect(): void {
    this.#disconnect();
    const { stream, sound } = this.#microphone;
    if (!stream?.active) {
      this.#retry();
      return;
    }
    const { recorder, format } = recorderFor(stream, sound);
    const socket = this.#api.socket(`${this.#path}?format=${format}`);
    recorder.ondataavailable = ({ data }) => {
      if (socket.bufferedAmount > MAX_UNSENT_BYTES) this.#retry();
      else if (data.size > 0) socket.send(data);
    };
    // A recorder stops when its microphone is changed or unplugged.
    recorder.onstop = () => this.#retry();
    socket.onopen = () => (stream.active ? recorder.start(PIECE_MS) : this.#retry());
    socket.onmessage = ({ data }) => this.#hear(JSON.parse(data));
    socket.onclose = () => this.#retry();
    this.#hangUp = () => {
      recorder.ondataavailable = recorder.onstop = socket.onopen = socket.onmessage = socket.onclose = null;
      if (recorder.state !== 'inactive') recorder.stop();
      socket.close();
    };
    this.#after(ANSWER_WITHIN_MS, () => this.#retry());
  }

  #hear({ refused }: { refused?: string }): void {
    if (refused === undefined) {
      this.#backoff.reset();
      this.#refusalsLeft = MAX_REFUSALS;
      this.#after(ANSWER_WITHIN_MS, () => this.#retry());
      this.#become('on');
    } else if (--this.#refusalsLeft > 0) {
      this.#retry();
    } else {
      this.refusal = refused;
      this.close();
    }
  }

  #retry(): void {
    this.#disconnect();
    this.#after(1000 * this.#backoff.next(), () => this.#connect());
    if (this.state === 'on') this.#become('reconnecting');
  }

  #after(milliseconds: number, action: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, milliseconds);
  }

  #disconnect(): void {
    clearTimeout(this.#timer);
    this.#hangUp();
  }
}
