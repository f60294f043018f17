import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { RoomView } from '../../src/sync/protocol/messages.ts';
import { useShownPrayers } from '../prayers/hooks.ts';
import { ScreenPrayers } from '../prayers/screen-prayer.tsx';
import type { Connection } from '../shared/connection.ts';
import { startsIn } from '../shared/format.ts';
import { t } from '../shared/i18n.ts';
import { LanguageChooser } from '../shared/language-chooser.tsx';
import { sounding } from '../shared/moment.ts';
import { useScene } from '../shared/scene.ts';
import { useScreenAwake } from '../shared/screen-awake.ts';
import { WordsView } from '../shared/words.tsx';
import { fit } from './fit.ts';
import { useProjectorKeys } from './keys.ts';

function Invitation(props: { name: string; roomUrl: string; link: string; coming?: string }): VNode {
  return (
    <div class="invitation">
      <img src={new URL('qr.svg', props.roomUrl).href} alt={t('QR code for {link}', { link: props.link })} />
      <div>
        <h1 dir="auto">{props.name}</h1>
        {props.coming && <p class="coming">{props.coming}</p>}
        <p>{t('Point your phone’s camera at the code to join.')}</p>
        <p class="link" dir="ltr">
          {props.link.replace(/^https?:\/\//, '')}
        </p>
      </div>
    </div>
  );
}

/** The projector's view. It shows what the room is hearing, and makes no sound itself. */
export function Screen(props: { room: RoomView; roomUrl: string; link: string; connection: Connection }): VNode {
  const { room, roomUrl, link, connection } = props;
  const time = connection.now();
  const playing = time === undefined ? undefined : sounding(room, time);
  const { programme, moment, shown, isClear } = useScene(roomUrl, playing, time);
  const isBlank = useProjectorKeys(roomUrl, room, connection.online);
  const early = moment?.startsAt !== undefined && moment.position === 0;
  const next = programme && early ? { title: programme.title, at: moment.startsAt ?? 0 } : room.next;
  const title = moment && programme?.items[moment.item]?.title;
  const prayers = useShownPrayers(room, playing, time);
  const hasPrayers = prayers.length > 0;
  useScreenAwake(true);

  const stage = useRef<HTMLDivElement>(null);
  const content = [
    shown?.cue,
    shown?.words,
    title,
    early,
    isClear,
    room.name,
    next?.title,
    prayers.map(({ id }) => id).join(),
  ];
  useLayoutEffect(() => {
    const refit = (): void => void (stage.current && fit(stage.current));
    refit();
    addEventListener('resize', refit);
    return () => removeEventListener('resize', refit);
  }, content);

  return (
    <main class="screen">
      <div class={hasPrayers ? 'stage with-prayers' : 'stage'} ref={stage}>
        {(!(moment || shown || isClear) || early) && !hasPrayers ? (
          <Invitation
            name={room.name}
            roomUrl={roomUrl}
            link={link}
            coming={next && time ? `${next.title}\n${startsIn(next.at, time, next.date)}` : undefined}
          />
        ) : shown ? (
          <WordsView {...shown} />
        ) : (
          !isClear && !hasPrayers && <h1 dir="auto">{title}</h1>
        )}
        {hasPrayers && <ScreenPrayers prayers={shown ? prayers.slice(0, 1) : prayers} />}
      </div>
      <footer>
        <span dir="auto">{!early && shown && title}</span>
        <span role="status">{connection.online ? moment?.paused && t('Paused') : t('Connecting…')}</span>
        {!document.fullscreenElement && <LanguageChooser />}
        {document.fullscreenEnabled && !document.fullscreenElement && (
          <button type="button" onClick={() => document.documentElement.requestFullscreen()}>
            {t('Full screen')}
          </button>
        )}
      </footer>
      {isBlank && <div class="blank" />}
    </main>
  );
}
