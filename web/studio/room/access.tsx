import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { LinkJson } from '../../../src/contract/answers/access.ts';
import { useStudio } from '../context.ts';
import { Card, Confirm, Copyable, Field } from '../controls.tsx';
import { AskingForm } from './questions.tsx';

const LINKS_CHANGE = 'Links that you gave out for players, radios, your site and the podcast will stop working.';

export function Passphrase(): VNode {
  const { room, roomPath, act } = useStudio();
  const set = (passphrase: unknown): Promise<unknown> => act('PATCH', roomPath, { passphrase });
  const isInUse = room.state !== 'idle' || room.listeners > 0;
  const cutsOff = isInUse ? 'Everyone who is listening will be cut off until they type it. ' : '';
  const question = isInUse || room.hasPassphrase ? cutsOff + LINKS_CHANGE : undefined;
  return (
    <Card title="Passphrase">
      <p class="help" role="status">
        {room.hasPassphrase
          ? 'Listeners need the passphrase. If you change it, everyone has to type the new one.'
          : 'Anyone with the link can listen. With a passphrase, each listener types it once.'}
      </p>
      <AskingForm
        question={question}
        yes="Yes, set the passphrase"
        onSubmit={(fields) => set(fields.get('passphrase'))}
      >
        <Field label="New passphrase">
          {(id) => <input id={id} name="passphrase" required pattern=".*\S.*" maxLength={200} autocomplete="off" />}
        </Field>
        <button type="submit">Set the passphrase</button>
      </AskingForm>
      {room.hasPassphrase && (
        <Confirm
          label="Remove the passphrase"
          question="Anyone with the link can then listen."
          onConfirm={() => set(null)}
        />
      )}
    </Card>
  );
}

interface LinkCardProps {
  kind: 'host' | 'guest';
  title: string;
  gives: string;
  exists: boolean;
}

export function LinkCard({ kind, title, gives, exists }: LinkCardProps): VNode {
  const { roomPath, act } = useStudio();
  const [url, setUrl] = useState<string>();
  const path = `${roomPath}/${kind}-link`;
  const make = async (): Promise<void> => setUrl((await act<LinkJson>('POST', path))?.answer.url);
  const shutsOut = 'Whoever has the present link is disconnected.';
  return (
    <Card title={title}>
      <p class="help">{gives}</p>
      {exists && url && (
        <Copyable label={`The ${kind} link`} text={url} help="Send it now. It cannot be shown again." />
      )}
      {exists && url?.startsWith('http:') && (
        <p class="help warning">This server has no HTTPS, so the microphone will not work on another device.</p>
      )}
      {exists ? (
        <div class="row">
          <Confirm label={`Replace the ${kind} link`} question={shutsOut} onConfirm={make} />
          <Confirm label={`Revoke the ${kind} link`} question={shutsOut} onConfirm={() => act('DELETE', path)} />
        </div>
      ) : (
        <button type="button" onClick={make}>
          Make a {kind} link
        </button>
      )}
    </Card>
  );
}
