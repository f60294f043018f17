import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { expect } from 'vitest';

const WCAG_22_AA = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
const LOOKS = [
  { colorScheme: 'light', width: 360 },
  { colorScheme: 'dark', width: 1200 },
];

/** The flags that give Chromium a microphone which plays a WAV file, round and round. */
export const fakeMicrophone = (path) => [
  '--use-fake-device-for-media-stream',
  `--use-file-for-fake-audio-capture=${path}`,
];

export const press = (page, name) => page.getByRole('button', { name, exact: true }).press('Enter');
export const follow = (page, name) => page.getByRole('link', { name, exact: true }).press('Enter');
export const sees = (page, text) => page.getByText(text).first().waitFor({ timeout: 90_000 });

/** Fails the test on a script error or a breach of the content security policy. For a page's `before`. */
export function failOnErrors(page) {
  page.on('pageerror', (error) => expect.soft(error).toBeUndefined());
  page.on('console', (message) => expect.soft(message.text()).not.toMatch(/Content Security Policy/i));
}

/** Runs axe, and looks for sideways scrolling, on a phone and on a desktop. With `SCREENSHOTS=folder`, it keeps both. */
export async function checkPage(page, name) {
  const size = page.viewportSize();
  await page.evaluate(`window.axe || (() => { ${axe.source} })()`);
  for (const { colorScheme, width } of LOOKS) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 760 });
    const { violations } = await page.evaluate(
      (runOnly) => window.axe.run({ runOnly, preload: false, resultTypes: ['violations'] }),
      WCAG_22_AA,
    );
    expect
      .soft(
        violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
        `${name} at ${width}`,
      )
      .toEqual([]);
    expect
      .soft(await page.evaluate(() => document.documentElement.scrollWidth), `${name} at ${width}`)
      .toBeLessThanOrEqual(width);
    if (!process.env.SCREENSHOTS) continue;
    mkdirSync(process.env.SCREENSHOTS, { recursive: true });
    await page.screenshot({
      path: join(process.env.SCREENSHOTS, `${name}-${width}.png`),
      fullPage: true,
      caret: 'initial',
    });
  }
  await page.setViewportSize(size);
}

/** The loudest frequency that the page is playing. */
export async function pitch(page) {
  return page.evaluate(async () => {
    const stream = document.querySelector('audio').captureStream();
    if (stream.getAudioTracks().length === 0) return 0;
    const context = new AudioContext();
    const analyser = new AnalyserNode(context, { fftSize: 8192 });
    context.createMediaStreamSource(stream).connect(analyser);
    await new Promise((resolve) => setTimeout(resolve, 500));
    const levels = new Float32Array(analyser.frequencyBinCount);
    analyser.getFloatFrequencyData(levels);
    await context.close();
    return Math.round((levels.indexOf(Math.max(...levels)) * context.sampleRate) / 8192 / 50) * 50;
  });
}
