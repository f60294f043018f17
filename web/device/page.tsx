import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { MAX_NUDGE_MS } from '../listen/preferences.ts';
import { t } from '../shared/i18n.ts';
import { LanguageChooser } from '../shared/language-chooser.tsx';
import type { Clicks } from './clicks.ts';
import type { DeviceTest } from './device-test.ts';
import { copyFrom, reportOn } from './report.ts';
import { verdictsOn } from './verdicts.ts';

function Button({ onClick, isMain, text }: { onClick(): void; isMain?: boolean; text: string }): VNode {
  return (
    <button type="button" class={isMain ? 'main' : undefined} onClick={onClick}>
      {text}
    </button>
  );
}

/** One step. Its heading takes the focus, since the button that led here is gone. */
function Card({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), [title]);
  return (
    <section class="card">
      <h2 ref={heading} tabIndex={-1}>
        {title}
      </h2>
      {children}
    </section>
  );
}

/** A call, or another app, may have stopped the clicks in the middle of a step. */
function ClickState({ clicks }: { clicks: Clicks }): VNode {
  if (!clicks.isOn) return <Button onClick={() => clicks.start()} text={t('Play the clicks')} />;
  return <p role="status">{clicks.step === 'joining' ? t('Please wait…') : t('The clicks are playing.')}</p>;
}

function Matching({ clicks }: { clicks: Clicks }): VNode {
  const { nudgeMs } = clicks;
  return (
    <section class="card">
      <h2>{t('Match two devices')}</h2>
      <p id="nudge-help">{t('Play the clicks on both. Slide until you hear them as one.')}</p>
      <label for="nudge">{t('Speaker nudge: {ms, number} ms', { ms: nudgeMs })}</label>
      <input
        id="nudge"
        type="range"
        min={-MAX_NUDGE_MS}
        max={MAX_NUDGE_MS}
        step={10}
        value={nudgeMs}
        aria-describedby="nudge-help"
        onInput={({ currentTarget }) => clicks.nudge(Number(currentTarget.value))}
      />
      <Button
        onClick={() => (clicks.isOn ? clicks.stop() : clicks.start())}
        text={clicks.isOn ? t('Stop the clicks') : t('Play the clicks')}
      />
    </section>
  );
}

function Report({ text }: { text: string }): VNode {
  const field = useRef<HTMLTextAreaElement>(null);
  const [copied, setCopied] = useState<string>();
  const copy = async (): Promise<void> => {
    if (field.current && (await copyFrom(field.current))) setCopied(text);
  };
  return (
    <section class="card">
      <h2 id="report">{t('Report')}</h2>
      <textarea ref={field} aria-labelledby="report" lang="en" dir="ltr" rows={8} readOnly value={text} />
      <Button onClick={copy} text={t('Copy the report')} />
      <p role="status">{copied === text && t('Copied')}</p>
    </section>
  );
}

function Results({ test }: { test: DeviceTest }): VNode {
  return (
    <>
      <Card title={t('Results')}>
        <ul>
          {verdictsOn(test.findings).map(({ isGood, text }) => (
            <li key={text} class={isGood === false ? 'poor' : undefined}>
              <span aria-hidden="true">{isGood === undefined ? '–' : isGood ? '✓' : '!'}</span>
              <p>{text}</p>
            </li>
          ))}
        </ul>
      </Card>
      <Matching clicks={test.clicks} />
      <Report text={reportOn(test.findings, test.clicks.nudgeMs)} />
    </>
  );
}

function CurrentStage({ test }: { test: DeviceTest }): VNode {
  switch (test.stage) {
    case 'start':
      return (
        <section class="card">
          <p>{t('This takes about a minute. Turn up the volume first.')}</p>
          <Button isMain onClick={() => test.start()} text={t('Start the test')} />
        </section>
      );
    case 'sound':
      return (
        <Card title={t('Do you hear a click every second?')}>
          <ClickState clicks={test.clicks} />
          <Button isMain onClick={() => test.answer(true)} text={t('Yes')} />
          <Button onClick={() => test.answer(false)} text={t('No')} />
        </Card>
      );
    case 'link':
      return <Card title={t('Checking the connection…')} />;
    case 'lock':
      return (
        <Card title={t('Lock the screen, count slowly to 15, then come back.')}>
          <ClickState clicks={test.clicks} />
          {test.lockWasTooShort && <p role="alert">{t('That was too short. Please try again.')}</p>}
          <Button onClick={() => test.skipLock()} text={t('Skip this step')} />
        </Card>
      );
    case 'done':
      return <Results test={test} />;
  }
}

export function DevicePage({ test }: { test: DeviceTest }): VNode {
  return (
    <main class="page">
      <h1>{t('Test this device')}</h1>
      <CurrentStage test={test} />
      <a href={test.roomUrl.replace(/\/$/, '')}>{t('Back to the room')}</a>
      <LanguageChooser />
    </main>
  );
}
