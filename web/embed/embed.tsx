import type { VNode } from 'preact';
import type { Listener } from '../listen/listener.ts';
import { useMediaSession } from '../listen/media-session.ts';
import { MainButton } from '../listen/page.tsx';
import { VideoView } from '../listen/picture.tsx';
import { deviceNotice, roomNotice } from '../listen/wording.ts';
import { startsIn } from '../shared/format.ts';
import { t } from '../shared/i18n.ts';
import { LanguageChooser } from '../shared/language-chooser.tsx';
import { publisherTitleAt } from '../shared/moment.ts';
import { useScene } from '../shared/scene.ts';

/** The listener's page, cut down to what fits in a frame on another site. */
export function EmbeddedPlayer({ listener, withPicture }: { listener: Listener; withPicture: boolean }): VNode {
  const { room, roomUrl, playing, time } = listener;
  const { programme, moment } = useScene(roomUrl, playing, time);
  const itemTitle = programme ? moment && programme.items[moment.item]?.title : publisherTitleAt(playing, time);
  const next =
    room.next && time !== undefined ? `${room.next.title}. ${startsIn(room.next.at, time, room.next.date)}` : undefined;
  const state = roomNotice(listener, playing?.kind === 'session' ? moment : undefined);
  const device = deviceNotice(listener);
  useMediaSession(listener, itemTitle ?? state.text);

  return (
    <main class="embed">
      {withPicture && <VideoView listener={listener}>{null}</VideoView>}
      <div class="bar">
        <MainButton listener={listener} />
        <div class="about">
          <h1 dir="auto">{room.name}</h1>
          <p class={`state ${state.tone}`} role={moment?.startsAt === undefined ? 'status' : 'timer'}>
            {state.text}
          </p>
          {/* A warning needs the room that the title takes. */}
          {device?.tone !== 'warning' && (
            <p class="item" dir="auto">
              {itemTitle ?? next}
            </p>
          )}
        </div>
      </div>
      <p class={`device ${device?.tone ?? ''}`} role="status">
        {device?.text}
      </p>
      {playing?.kind === 'broadcast' && playing.recording && <p class="help">{t('This service is being recorded')}</p>}
      <footer>
        {/* The new tab takes over, so that the two are not heard at once. */}
        <a
          href={roomUrl.slice(0, -1)}
          target="_blank"
          rel="noopener"
          onClick={() => listener.mode === 'listening' && listener.pause()}
        >
          {t('Open the full page')}
        </a>
        <LanguageChooser autoplay={listener.mode === 'listening'} />
      </footer>
    </main>
  );
}
