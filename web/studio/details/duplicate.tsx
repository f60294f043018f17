import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import { useStudio } from '../context.ts';
import { screenLink } from '../place.ts';
import { requestBodyOf, type ServiceContent } from '../services/content.ts';

const SUFFIX = ' (copy)';
/** The server's limit, which the suffix must not take a title over. */
const MAX_TITLE = 200;

/** Saves `content` as a new service of this room's, and opens that. */
export function DuplicateButton({ content }: { content: ServiceContent }): VNode {
  const { act, inRoom } = useStudio();
  const [isBusy, setBusy] = useState(false);
  async function duplicate(): Promise<void> {
    setBusy(true);
    const title = content.settings.title.slice(0, MAX_TITLE - SUFFIX.length) + SUFFIX;
    const done = await act<ServiceJson>('POST', inRoom('api/services'), { ...requestBodyOf(content), title });
    setBusy(false);
    if (done) location.hash = screenLink('services', done.answer.id);
  }
  return (
    <button type="button" disabled={isBusy} onClick={duplicate}>
      Duplicate
    </button>
  );
}
