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

interface PrintSheetProps {
  /** Changes when a sheet that was made before is outdated. */
  version: unknown;
  makeSheet(): Promise<VNode | undefined>;
}

/** Prints a sheet, which stands beside the studio in the page, and which only a printer shows. */
export function PrintSheetButton({ version, makeSheet }: PrintSheetProps): VNode {
  const { room, report } = useStudio();
  const [sheet] = useState(() => Object.assign(document.createElement('div'), { className: 'sheet' }));
  // The sheet outlasts `print()`, which on a phone returns before the page has been read. It goes once it is outdated.
  useLayoutEffect(() => {
    document.body.append(sheet);
    return () => {
      document.body.classList.remove('has-sheet');
      render(null, sheet);
      sheet.remove();
    };
  }, [version]);

  async function printSheet(): Promise<void> {
    const content = await makeSheet();
    if (!content || !sheet.isConnected) return;
    render(content, sheet);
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

/** Prints the service as it is saved. */
export function PrintButton({ saver }: { saver: ServiceSaver }): VNode {
  const { api } = useStudio();
  async function makeSheet(): Promise<VNode | undefined> {
    await saver.sync();
    const service = saver.saved;
    return service ? <Sheet service={service} trackWords={await fetchTrackWords(api, service)} /> : undefined;
  }
  return <PrintSheetButton version={saver.edits.version} makeSheet={makeSheet} />;
}
