import { render, type VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { WordsJson } from '../../../src/contract/answers/library.ts';
import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import type { Api } from '../api.ts';
import { useStudio } from '../context.ts';
import { Confirm } from '../controls.tsx';
import type { ServiceSaver } from '../services/saver.ts';
import { ownWordsOf, Sheet } from './sheet.tsx';

const WHILE_ON_AIR =
  'This tab stops while the print window is open. If you are speaking from it, listeners will not hear you until then.';

async function fetchTrackWords(api: Api, { items }: ServiceJson): Promise<Map<string, WordsJson>> {
  const words = new Map<string, WordsJson>();
  for (const item of items) {
    if (!item.track || words.has(item.track) || ownWordsOf(item)) continue;
    words.set(item.track, await api.call<WordsJson>('GET', `api/tracks/${item.track}/words`));
  }
  return words;
}

/** Prints the service as it is saved. The sheet stands beside the studio in the page, and only a printer shows it. */
export function PrintButton({ saver }: { saver: ServiceSaver }): VNode {
  const { api, room, report } = useStudio();
  const [sheet] = useState(() => Object.assign(document.createElement('div'), { className: 'sheet' }));
  // The sheet outlasts `print()`, which on a phone returns before the page has been read. It goes once it is outdated.
  useLayoutEffect(() => {
    document.body.append(sheet);
    return () => {
      document.body.classList.remove('has-sheet');
      render(null, sheet);
      sheet.remove();
    };
  }, [saver.edits.version]);

  async function printSheet(): Promise<void> {
    await saver.sync();
    const service = saver.saved;
    if (!service) return;
    const trackWords = await fetchTrackWords(api, service);
    if (!sheet.isConnected) return;
    render(<Sheet service={service} trackWords={trackWords} />, sheet);
    document.body.classList.add('has-sheet');
    print();
  }
  const onPress = (): void => void printSheet().catch(report);
  return room.hostOn ? (
    <Confirm label="Print" question={WHILE_ON_AIR} onConfirm={onPress} />
  ) : (
    <button type="button" onClick={onPress}>
      Print
    </button>
  );
}
