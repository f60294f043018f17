import { createElement, Fragment } from 'preact';
import { expect, onTestFinished, test, vi } from 'vitest';
import { wordsOfReading } from '../../src/services/readings/reading.ts';
import { WordsView } from '../../web/shared/words.tsx';
import { styledPassagesOf } from '../../web/studio/readings/passages.tsx';

const LONG_LINE = `All: ${'holy '.repeat(18)}. saying: ${'holy '.repeat(18)}`;
const TEXT = `Let us pray.\nAll: a\nb\nc\nd\ne\nLeader: f\n${LONG_LINE}\n\nThe end.`;
const IS_RESPONSE = [false, true, true, false, true, true, false];

/** The classes of the lines that a component draws. */
function lineClasses(node) {
  if (Array.isArray(node)) return node.flatMap(lineClasses);
  if (typeof node?.type === 'function') return lineClasses(node.type(node.props));
  if (node?.type === 'p') return [node.props.class];
  return node?.props ? lineClasses(node.props.children) : [];
}

test('a response stands out in all its passages, as cues and as verses, in both languages', () => {
  // Outside the pages' build, JSX is compiled to calls of `React`.
  vi.stubGlobal('React', { createElement, Fragment });
  onTestFinished(() => void vi.unstubAllGlobals());
  const reading = { text: TEXT, translation: TEXT.replaceAll('All:', 'Todos:') };
  const words = wordsOfReading({ reading, seconds: 60, trimStart: 0, live: true });
  const standsOut = (props) => [...new Set(lineClasses(WordsView(props)).map((each) => each.includes('response')))];
  const expected = IS_RESPONSE.map((is) => [is]);
  expect(words.cues.map((cue) => standsOut({ words, cue }))).toEqual(expected);
  expect(words.verses.map((verse) => standsOut({ words: { cues: [], verses: [verse] } }))).toEqual(expected);
});

test('the prompter and the preview mark the same passages', () => {
  expect(styledPassagesOf(TEXT).map(({ classes }) => classes.includes('response'))).toEqual(IS_RESPONSE);
});
