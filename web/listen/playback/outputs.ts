import { HiddenPicture } from '../../player/hidden-picture.ts';
import { MediaOutput } from '../../player/media-output.ts';
import { claimAudioSession } from '../../player/phone.ts';
import { SilentLoop } from '../../player/silent-loop.ts';
import { localTime } from '../../shared/connection.ts';

export interface PageOutputEvents {
  /** The browser will not play without a tap. */
  onRefused(): void;
  /** Something else, such as a phone call, has paused the sound. */
  onInterrupted(): void;
  /** The same, while only the silent loop was playing. */
  onLoopInterrupted(): void;
  /** The picture was paused because the page is hidden, so the sound should go on without it. */
  onPictureHidden(): void;
  /** What was reported as an interruption has turned out to be the page being hidden. */
  onInterruptionExplained(): void;
}

/** The media elements of a listener's page, handled as phones require. docs/phones.md has their rules. */
export class PageOutputs {
  /** It has an audio element of its own, because a locked iPhone pauses a video element, even one with no picture. */
  readonly sound: MediaOutput;
  readonly picture: MediaOutput;
  readonly #silentLoop: SilentLoop;
  readonly #hiddenPicture: HiddenPicture;
  /** When there was last sound or a tap, by `localTime()`. */
  #activeAt = 0;

  constructor(events: PageOutputEvents) {
    const { onRefused, onInterrupted } = events;
    this.sound = new MediaOutput('audio', { onRefused, onInterrupted });
    this.picture = new MediaOutput('video', {
      onRefused,
      onInterrupted: () => (this.#hiddenPicture.explainsPause() ? events.onPictureHidden() : onInterrupted()),
    });
    document.body.append(this.sound.element);
    this.#silentLoop = new SilentLoop(events.onLoopInterrupted);
    this.#hiddenPicture = new HiddenPicture(this.picture.element, events.onInterruptionExplained);
    claimAudioSession('playback');
  }

  /** Whether this device would pause a picture now, as it cannot be seen. */
  get isPictureHidden(): boolean {
    return this.#hiddenPicture.mustGiveWay;
  }

  /** Call it synchronously from a tap's handler. Afterwards each element may play with no tap. */
  unlock(): void {
    // The picture goes first, because on an iPhone starting a video pauses everything else.
    if (!document.hidden) this.picture.unlock();
    this.#silentLoop.unlock();
    this.sound.unlock();
  }

  /** Keeps Play on the lock screen after a pause. */
  holdLockScreen(): void {
    this.#silentLoop.holdLockScreen();
  }

  /** Keeps a locked iPhone from suspending the page, until `minutes` after the last sound or activity. */
  keepAwake(minutes: number, hasPicture: boolean): void {
    // A picture is only played while it can be seen, and on an iPhone it would pause the loop.
    const isActive = this.sound.isSounding || hasPicture;
    if (isActive) this.noteActivity();
    this.#silentLoop.keepAwake(!isActive && localTime() - this.#activeAt < minutes * 60);
  }

  noteActivity(): void {
    this.#activeAt = localTime();
  }

  /** Stops `keepAwake` from playing the loop, until the next sound or activity. */
  letSleep(): void {
    this.#activeAt = Number.NEGATIVE_INFINITY;
  }
}
