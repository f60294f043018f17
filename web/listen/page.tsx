import type { VNode } from 'preact';
import { HeadCount } from '../attendance/head-count.tsx';
import { RaiseHand } from '../circle/raise-hand.tsx';
import { PastLink } from '../past/past-link.tsx';
import { ListenerPrayers } from '../prayers/listener-prayers.tsx';
import { NextService } from '../reminders/next-service.tsx';
import { t } from '../shared/i18n.ts';
import { LanguageChooser } from '../shared/language-chooser.tsx';
import { publisherTitleAt } from '../shared/moment.ts';
import { useScene } from '../shared/scene.ts';
import { useScreenAwake } from '../shared/screen-awake.ts';
import { WordsView } from '../shared/words.tsx';
import { Company } from './company.tsx';
import { GoBack, Rejoin } from './go-back.tsx';
import type { Listener } from './listener.ts';
import { useMediaSession } from './media-session.ts';
import { Options } from './options.tsx';
import { Order } from './order.tsx';
import { VideoView } from './picture.tsx';
import { isCramped, TextSize, useWholeWords } from './text-size.tsx';
import { deviceNotice, roomNotice } from './wording.ts';

const PLAY = 'M8 4.5v15a1 1 0 0 0 1.5.9l12-7.5a1 1 0 0 0 0-1.8l-12-7.5A1 1 0 0 0 8 4.5z';
const PAUSE = 'M6 4h4v16H6zM14 4h4v16h-4z';
/** A room's name of more characters than this is set smaller. */
const LONG_NAME = 24;

export function MainButton({ listener }: { listener: Listener }): VNode {
  const on = listener.mode === 'listening';
  return (
    <button type="button" class={on ? 'main on' : 'main'} onClick={() => (on ? listener.pause() : listener.listen())}>
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d={on ? PAUSE : PLAY} />
      </svg>
      {on ? t('Pause') : t('Listen')}
    </button>
  );
}

export function ListenerPage({ listener }: { listener: Listener }): VNode {
  const { room, playing, time, mode } = listener;
  const { programme, moment, shown } = useScene(listener.roomUrl, playing, time);
  const itemTitle = programme ? moment && programme.items[moment.item]?.title : publisherTitleAt(playing, time);
  const state = roomNotice(listener, moment);
  // A cue's pauses are filled by the broadcast, so only a session counts down to its sound.
  const isCountingDown = playing?.kind === 'session' && moment?.startsAt !== undefined;
  const device = listener.hasTurn && listener.connection.online ? undefined : deviceNotice(listener);
  const words = mode === 'listening' ? shown : undefined;
  // A whole song's verses would not fit over the picture.
  const isLong = (words?.words?.verses.length ?? 0) > 1 && words?.words?.cues.length === 0;
  const filmed = playing ? playing.kind === 'broadcast' && playing.pictureUrl !== undefined : room.video;
  const line = words && !isLong && <WordsView {...words} />;
  const title = itemTitle && isCountingDown && moment?.position === 0 ? programme?.title : itemTitle;
  const next = programme ? undefined : room.next;
  const { wordScale } = listener.preferences;
  const isCompact = filmed || ((programme || words) && mode === 'listening') || isCramped();
  const page = useWholeWords([room.name, title, next?.title, words?.words, words?.cue, wordScale, isCompact, filmed]);
  useMediaSession(listener, itemTitle ?? state.text);
  useScreenAwake(Boolean(words));

  // Nothing of unbounded length comes before the button and the two notices, so they are always on the first screen.
  return (
    <main ref={page} class={isCompact ? 'page compact' : 'page'} style={{ '--word-scale': String(wordScale) }}>
      <header>
        <h1 class={room.name.length > LONG_NAME ? 'long' : undefined} dir="auto">
          {room.name}
        </h1>
        <p class={`state ${state.tone}`} role={isCountingDown ? 'timer' : 'status'}>
          {state.text}
        </p>
      </header>
      <MainButton listener={listener} />
      <p class={`device ${device?.tone ?? ''}`} role="status">
        {device?.text}
      </p>
      <Rejoin listener={listener} />
      {playing?.kind === 'broadcast' && playing.recording && <p class="help">{t('This service is being recorded')}</p>}
      {title && (
        <h2 class="title" dir="auto">
          {title}
        </h2>
      )}
      {!programme && <NextService listener={listener} />}
      {filmed ? <VideoView listener={listener}>{line}</VideoView> : line}
      {words?.words && <TextSize listener={listener} />}
      {words && isLong && <WordsView {...words} />}
      <PastLink listener={listener} />
      <ListenerPrayers listener={listener} />
      <Company listener={listener} />
      <RaiseHand listener={listener} />
      <HeadCount listener={listener} />
      {moment && programme && programme.items.length > 1 && <Order programme={programme} moment={moment} />}
      <GoBack listener={listener} />
      <Options listener={listener} />
      <LanguageChooser autoplay={mode === 'listening'} />
    </main>
  );
}
