import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { clockFace } from '../../src/base/text/clock-face.ts';
import type { OutlineJson, PastServiceJson } from '../../src/contract/answers/podcast.ts';
import { lastIndexWhere } from '../../src/sync/protocol/moment.ts';
import { changePreferences, loadPreferences, type Preferences } from '../listen/preferences.ts';
import { TextSize } from '../listen/text-size.tsx';
import { t } from '../shared/i18n.ts';
import type { PageFacts } from '../shared/page.ts';
import { useModel } from '../shared/redraw.ts';
import { useScreenAwake, wakeScreenInTap } from '../shared/screen-awake.ts';
import { WordsView } from '../shared/words.tsx';
import { PastPlayback } from './playback.ts';
import { useJson } from './use-json.ts';

const STEP_SECONDS = 15;
/** A browser may land a little before the place that it was asked for, which would be in the item before. */
const LANDING_SECONDS = 0.01;

function usePlayback(service: PastServiceJson, url: string, roomName: string): PastPlayback {
  const playback = useModel((onChange) => new PastPlayback(service, url, onChange));
  useEffect(() => {
    const save = (): void => playback.save();
    addEventListener('pagehide', save);
    // The lock screen's own buttons work the element directly, so it needs only the names.
    const session: MediaSession | undefined = navigator.mediaSession;
    if (session) session.metadata = new MediaMetadata({ title: service.title, artist: roomName });
    return () => removeEventListener('pagehide', save);
  }, [playback]);
  return playback;
}

function Controls({ playback, seconds }: { playback: PastPlayback; seconds: number }): VNode {
  const { position, isOn, state } = playback;
  const listen = (): void => {
    wakeScreenInTap();
    playback.play();
  };
  return (
    <>
      <button type="button" class={isOn ? 'main on' : 'main'} onClick={() => (isOn ? playback.pause() : listen())}>
        {isOn ? t('Pause') : t('Listen')}
      </button>
      <p class={state === 'failed' ? 'device warning' : 'device'} role="status">
        {state === 'waiting' && t('Please wait…')}
        {state === 'failed' && t('The sound could not be loaded. Check your connection, then tap Listen.')}
      </p>
      <input
        type="range"
        dir="ltr"
        max={Math.floor(seconds)}
        value={Math.floor(position)}
        aria-label={t('Place in the recording')}
        aria-valuetext={clockFace(position)}
        onInput={({ currentTarget }) => playback.seek(Number(currentTarget.value))}
      />
      <p class="length" dir="ltr">
        {clockFace(position)} / {clockFace(seconds)}
      </p>
      <p class="text-size">
        <button type="button" onClick={() => playback.seek(position - STEP_SECONDS)}>
          {t('Back {seconds, plural, one {# second} other {# seconds}}', { seconds: STEP_SECONDS })}
        </button>
        <button type="button" onClick={() => playback.seek(0)}>
          {t('From the beginning')}
        </button>
      </p>
    </>
  );
}

function Words({ words, playback }: { words: OutlineJson['words'][number]; playback: PastPlayback }): VNode {
  const { position } = playback;
  const [preferences, setPreferences] = useState(loadPreferences);
  const prefer = (changes: Partial<Preferences>): void => setPreferences(changePreferences(changes));
  useScreenAwake(playback.isOn);
  const cue = words.cues.find(({ start, end = Infinity }) => start <= position && position < end);
  return (
    <div style={{ '--word-scale': String(preferences.wordScale) }}>
      <WordsView words={words} cue={cue} />
      <TextSize listener={{ preferences, prefer }} />
    </div>
  );
}

interface OrderProps {
  items: OutlineJson['items'];
  current: number | undefined;
  playback: PastPlayback;
}

function Order({ items, current, playback }: OrderProps): VNode {
  const playFrom = (start: number): void => {
    playback.seek(start + LANDING_SECONDS);
    playback.play();
  };
  return (
    <section class="card">
      <h2>{t('Order of service')}</h2>
      <ol class="order">
        {items.map(({ title, start }, index) => (
          <li key={index} aria-current={index === current ? 'step' : undefined}>
            <button type="button" onClick={() => playFrom(start)}>
              <span dir="auto">{title}</span>
              <span class="length" dir="ltr">
                {clockFace(start)}
              </span>
            </button>
          </li>
        ))}
      </ol>
    </section>
  );
}

/** One past service. Its sound does not wait for its words, and plays without them. */
export function PastService({ service, facts }: { service: PastServiceJson; facts: PageFacts }): VNode {
  const soundUrl = `${facts.roomUrl}podcast/${service.id}.m4a`;
  const playback = usePlayback(service, soundUrl, facts.name);
  const { value: outline } = useJson<OutlineJson>(`${facts.roomUrl}past/${service.id}.json`);
  const { items = [], scenes = [] } = outline ?? {};
  const scene = scenes[lastIndexWhere(scenes, ({ start }) => start <= playback.position)];
  const words = scene?.words === undefined ? undefined : outline?.words[scene.words];
  return (
    <>
      <Controls playback={playback} seconds={service.seconds} />
      {words && <Words words={words} playback={playback} />}
      {items.length > 0 && <Order items={items} current={scene?.item} playback={playback} />}
      <p class="past-link">
        <a href={soundUrl} download={`${service.title}.m4a`}>
          {t('Download')}
        </a>
      </p>
    </>
  );
}
