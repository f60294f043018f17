import { useEffect, useLayoutEffect, useReducer, useState } from 'preact/hooks';

const CLOCK_SECONDS = 0.5;

/** Gives a function that has the component drawn again. */
export function useRedraw(): () => void {
  const [, increment] = useReducer((count: number, _: undefined) => count + 1, 0);
  return () => increment(undefined);
}

/** Draws again after `seconds`, and at least twice a second, for the clocks. */
export function useRedrawAfter(seconds: number): void {
  const redraw = useRedraw();
  useLayoutEffect(() => {
    const timer = setTimeout(redraw, Math.min(CLOCK_SECONDS, seconds) * 1000);
    return () => clearTimeout(timer);
  });
}

/** `Date.now()`, for a countdown that must run even with no news. */
export function useTickingNow(): number {
  useRedrawAfter(CLOCK_SECONDS);
  return Date.now();
}

/** An object that lives as long as the component, and has it drawn again when it changes. */
export function useModel<Model extends { close(): void }>(make: (onChange: () => void) => Model): Model {
  const redraw = useRedraw();
  const [model] = useState(() => make(redraw));
  useEffect(() => () => model.close(), [model]);
  return model;
}
