import type { VNode } from 'preact';
import { startsIn } from '../shared/format.ts';
import { useRedraw, useWords } from '../shared/hooks.ts';
import { momentOf } from '../shared/moment.ts';
import { Words } from '../shared/words.tsx';
import { Company } from './company.tsx';
import type { Listener } from './listener.ts';
import { useMediaSession } from './media-session.ts';
import { Options } from './options.tsx';
import { Order } from './order.tsx';
import { deviceNotice, roomNotice } from './wording.ts';

const PLAY = 'M8 4.5v15a1 1 0 0 0 1.5.9l12-7.5a1 1 0 0 0 0-1.8l-12-7.5A1 1 0 0 0 8 4.5z';
const PAUSE = 'M6 4h4v16H6zM14 4h4v16h-4z';

function MainButton({ listener }: { listener: Listener }): VNode {
  const on = listener.mode === 'listening';
  return (
    <button type="button" class={on ? 'main on' : 'main'} onClick={() => (on ? listener.pause() : listener.listen())}>
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d={on ? PAUSE : PLAY} />
      </svg>
      {on ? 'Pause' : 'Listen'}
    </button>
  );
}

export function Page({ listener }: { listener: Listener }): VNode {
  const { room, playing, time, mode } = listener;
  const words = useWords(listener.roomUrl, playing);
  const session = playing?.kind === 'session' && time !== undefined ? playing : undefined;
  const moment = session && momentOf(session, words, time ?? 0);
  const itemTitle = moment && session.items[moment.item]?.title;
  const state = roomNotice(listener, moment);
  const device = deviceNotice(listener);
  useRedraw(moment?.lasts ?? Infinity);
  useMediaSession(listener, itemTitle ?? state.text);

  return (
    <main class={session && mode === 'listening' ? 'page following' : 'page'}>
      <header>
        <h1 dir="auto">{room.name}</h1>
        <p class={`state ${state.tone}`} role={moment?.startsAt === undefined ? 'status' : 'timer'}>
          {state.text}
        </p>
        {session && (
          <h2 class="title" dir="auto">
            {moment?.startsAt !== undefined && moment.position === 0 ? session.title : itemTitle}
          </h2>
        )}
        {!session && room.next && time !== undefined && (
          <p class="next">
            <strong dir="auto">{room.next.title}</strong>
            {startsIn(room.next.at, time)}
          </p>
        )}
      </header>
      {moment && mode === 'listening' && moment.words?.cues.length !== 0 && <Words moment={moment} />}
      <MainButton listener={listener} />
      <p class={`device ${device?.tone ?? ''}`} role="status">
        {device?.text}
      </p>
      {moment && mode === 'listening' && moment.words?.cues.length === 0 && <Words moment={moment} />}
      <Company listener={listener} />
      {moment && session.items.length > 1 && <Order session={session} moment={moment} />}
      <Options listener={listener} />
    </main>
  );
}
