import { EvensongError } from '../../../base/errors.ts';
import { validate } from '../../../base/validate.ts';
import { wordsAnswer } from '../../../contract/answers/library.ts';
import type { Words } from '../words.ts';

const wordsSchema = wordsAnswer
  .refine(({ cues, verses }) => cues.length === 0 || verses.length === 0, 'Send cues or verses, not both.')
  .refine(({ cues, verses }) => [...cues, ...verses].every(({ text }) => text.trim()), 'Each cue or verse needs text.')
  .refine(
    ({ cues }) =>
      cues.every(
        ({ start, end = start }, index) => start >= 0 && end >= start && start > (cues[index - 1]?.start ?? -1),
      ),
    'Each cue must start at 0 or later, after the one before it, and no later than it ends.',
  );

function parse(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch (cause) {
    throw new EvensongError('invalid', 'The body is not JSON. Send words as GET gives them, or leave out "format".', {
      cause,
    });
  }
}

/** Words in the form in which the API answers, taken exactly as they are. */
export function readWordsJson(bytes: Buffer): Words {
  return validate(wordsSchema, parse(bytes));
}
