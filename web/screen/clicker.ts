// The keys that a presentation clicker sends. The projector's window and the studio both listen for them.

import { useLayoutEffect, useRef } from 'preact/hooks';

export type Click = { step: 'next' | 'previous' } | { blank: 'toggle' };

const NEXT: Click = { step: 'next' };
const PREVIOUS: Click = { step: 'previous' };
const BLANK: Click = { blank: 'toggle' };
const CLICKS: Record<string, Click | undefined> = {
  ArrowRight: NEXT,
  ArrowDown: NEXT,
  PageDown: NEXT,
  ArrowLeft: PREVIOUS,
  ArrowUp: PREVIOUS,
  PageUp: PREVIOUS,
  b: BLANK,
  B: BLANK,
  '.': BLANK,
};
/** Where these keys already mean something. */
const OWN_KEYS = 'input:not([type=checkbox]), textarea, select, audio, dialog, [contenteditable], [role=slider]';
/** A clicker's page keys must not move whichever fader or menu was last touched, as that would change what is on air. */
const LIVE_CONTROLS = 'input[type=range], select';
/** Presses that pile up behind a dead link are dropped, and not played out when it comes back. */
const WAITING = { presses: 16, ms: 5000 };

function clickOf({ key, code, altKey, ctrlKey, metaKey, target }: KeyboardEvent): Click | undefined {
  const isIn = (selector: string): boolean => target instanceof Element && target.closest(selector) !== null;
  const isTaken = isIn(OWN_KEYS) && !(key.startsWith('Page') && isIn(LIVE_CONTROLS));
  if (altKey || ctrlKey || metaKey || isTaken) return undefined;
  // A keyboard in another script has no B, so there it is the key in B's place.
  return CLICKS[key] ?? (code === 'KeyB' && key.charCodeAt(0) > 127 ? BLANK : undefined);
}

/**
 * Calls `send`, which must not fail, for each press: one at a time, so that they reach the server in order. It returns
 * a function by which a button can join the same queue.
 */
export function useClicker(send: (click: Click) => Promise<unknown>): (click: Click) => void {
  const queue = useRef({ send, length: 0, last: Promise.resolve() }).current;
  queue.send = send;
  const press = (click: Click): void => {
    if (queue.length >= WAITING.presses) return;
    const pressedAt = performance.now();
    queue.length++;
    queue.last = queue.last.then(async () => {
      if (performance.now() < pressedAt + WAITING.ms) await queue.send(click);
      queue.length--;
    });
  };
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const click = clickOf(event);
      if (!click) return;
      event.preventDefault();
      // A key that is held down would run through the whole service.
      if (!event.repeat) press(click);
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  return press;
}
