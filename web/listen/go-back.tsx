import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { clockFace } from '../../src/base/text/clock-face.ts';
import { t } from '../shared/i18n.ts';
import type { Listener } from './listener.ts';

const STEP_SECONDS = 30;

/** The button by which a listener who has gone back, or fallen behind, returns to the group. */
export function Rejoin({ listener }: { listener: Listener }): VNode | null {
  if (!listener.canRejoin) return null;
  return (
    <button type="button" class="enter" onClick={() => listener.goBack(0)}>
      {t('Rejoin the others')}
    </button>
  );
}

/** For a latecomer, or someone who was called away. It is folded away, so that no one leaves the group by a slip. */
export function GoBack({ listener }: { listener: Listener }): VNode | null {
  const { behind, reach } = listener;
  const [dragged, setDragged] = useState<number>();
  if (reach === 0) return null;
  const back = dragged ?? behind;
  const place = back === 0 ? t('with everyone') : t('{time} back', { time: clockFace(back) });
  return (
    <details class="card go-back">
      <summary>{t('Hear something again')}</summary>
      <button type="button" onClick={() => listener.goBack(behind + STEP_SECONDS)}>
        {t('Back {seconds, plural, one {# second} other {# seconds}}', { seconds: STEP_SECONDS })}
      </button>
      <button type="button" onClick={() => listener.goBack(reach)}>
        {t('From the beginning')}
      </button>
      <label for="place">{t('Your place: {place}', { place })}</label>
      <input
        id="place"
        type="range"
        min={-Math.ceil(reach / 10) * 10}
        max={0}
        step={10}
        value={-back}
        aria-valuetext={place}
        onInput={({ currentTarget }) => setDragged(Math.min(reach, -Number(currentTarget.value)))}
        onChange={({ currentTarget }) => {
          setDragged(undefined);
          listener.goBack(-Number(currentTarget.value));
        }}
      />
    </details>
  );
}
