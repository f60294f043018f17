import { useEffect, useReducer } from 'preact/hooks';

/** `Date.now()`. The component is drawn again twice a second, for a countdown that must run even with no news. */
export function useTickingNow(): number {
  const [, redraw] = useReducer((count: number, _: undefined) => count + 1, 0);
  useEffect(() => {
    const timer = setInterval(() => redraw(undefined), 500);
    return () => clearInterval(timer);
  }, []);
  return Date.now();
}
