import type { WebSocket } from 'ws';
import type { Cancel, Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import { NumberedSound, type NumberedSoundOptions } from './numbered-sound.ts';
import { ResumableSource, type ResumableSourceOptions } from './resumable-source.ts';

/** Longer than a browser keeps its sound, so that one which is too late is still known to have left some out. */
const REMEMBERED_SECONDS = 120;

interface Sender {
  id: string | undefined;
  sound: NumberedSound;
  source?: ResumableSource;
  cancelForgetting?: Cancel;
}

export interface MicrophoneArrival
  extends Pick<ResumableSourceOptions, 'peer' | 'senderId' | 'admit' | 'isMuted'>,
    Pick<NumberedSoundOptions, 'newDecoder'> {
  /** Names the publisher slot that it asks for. */
  slot: string;
}

/** Remembers the last browser in each publisher slot, with its decoder, so that it can go on over a new connection. */
export class ResumableMicrophones {
  readonly #needs: { clock: Clock; log: Log };
  readonly #senders = new Map<string, Sender>();

  constructor(needs: { clock: Clock; log: Log }) {
    this.#needs = needs;
  }

  connect(socket: WebSocket, { slot, senderId, peer, admit, isMuted, newDecoder }: MicrophoneArrival): void {
    const { clock, log } = this.#needs;
    const last = this.#senders.get(slot);
    const isBack = last !== undefined && senderId !== undefined && last.id === senderId && !last.sound.isClosed;
    // Its last socket may seem open still, and would keep it out of its own slot.
    if (isBack) last.source?.leave();
    const sender: Sender = isBack ? last : { id: senderId, sound: new NumberedSound({ clock, newDecoder }) };
    sender.source = new ResumableSource(socket, {
      clock,
      log,
      peer,
      senderId,
      admit,
      isMuted,
      takeUp: () => {
        if (!isBack) this.#forget(slot);
        sender.cancelForgetting?.();
        this.#senders.set(slot, sender);
        return sender.sound;
      },
      onLeft: () => {
        sender.cancelForgetting = clock.after(REMEMBERED_SECONDS, () => this.#forget(slot));
      },
    });
  }

  close(): void {
    for (const slot of this.#senders.keys()) this.#forget(slot);
  }

  #forget(slot: string): void {
    const sender = this.#senders.get(slot);
    sender?.source?.leave();
    sender?.cancelForgetting?.();
    void sender?.sound.close();
    this.#senders.delete(slot);
  }
}
