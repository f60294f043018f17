import { useRef } from 'preact/hooks';
import type { Playing, RoomView } from '../../src/sync/protocol/messages.ts';
import type { ShownPrayers } from '../../src/sync/protocol/prayers.ts';
import { useRedrawAfter } from '../shared/redraw.ts';
import { prayersAt, rememberShown, type ShownPrayer } from './shown-prayers.ts';

/** The requests that go with `playing` at `time`. The page is drawn again when they change. */
export function useShownPrayers(room: RoomView, playing: Playing | undefined, time: number | undefined): ShownPrayer[] {
  const memory = useRef<ShownPrayers>();
  const known = rememberShown(memory.current, room);
  memory.current = known;
  const isHeard = time !== undefined && playing && known?.during.includes(playing.id);
  const { prayers, lasts } = prayersAt(isHeard && known ? known.showings : [], time ?? 0);
  useRedrawAfter(lasts);
  return prayers;
}
