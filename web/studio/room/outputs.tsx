import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { OutputsJson, RestreamJson } from '../../../src/contract/answers/outputs.ts';
import { useStudio } from '../context.ts';
import { Confirm, Copyable, Field, Toggle } from '../controls.tsx';
import { FoldedCard } from '../folds.tsx';
import { useResource } from '../hooks.ts';
import { AskingForm, Question } from './questions.tsx';

const STATES: Record<RestreamJson['state'], string> = {
  off: 'Switched off.',
  waiting: 'It starts when you go live.',
  connecting: 'Connecting…',
  live: 'Sending now.',
  retrying: 'Not sending. Evensong keeps trying, and your own listeners are not affected.',
};

/** Keeps a phone's keyboard from correcting an address or a key, and a browser from remembering it. */
const AS_TYPED = { autocomplete: 'off', autocapitalize: 'off', spellcheck: false, maxLength: 500 } as const;

function Destination({ restream, reload }: { restream: RestreamJson; reload(): unknown }): VNode {
  const { roomPath, act } = useStudio();
  const { id, name, server, keyHint, enabled, state, reason } = restream;
  const [isAsking, setAsking] = useState(false);
  const send = (method: string, body?: object): Promise<unknown> =>
    act(method, `${roomPath}/restreams/${id}`, body).finally(reload);
  const toggle = (on: boolean): void => {
    const mustAsk = !on && state === 'live';
    setAsking(mustAsk);
    if (!mustAsk) void send('PATCH', { enabled: on });
  };
  return (
    <fieldset aria-label={name}>
      <Toggle label={`Send to ${name}`} on={enabled && !isAsking} onToggle={toggle} />
      {isAsking && (
        <Question
          text={`Everyone who is watching on ${name} is cut off, and it may not let the same stream carry on.`}
          yes="Yes, stop sending"
          onYes={() => send('PATCH', { enabled: false })}
          onClose={() => setAsking(false)}
        />
      )}
      <div role="status">
        <p class={state === 'live' ? 'good' : undefined}>{STATES[state]}</p>
        {reason && <p class="warning">{state === 'retrying' ? reason : `Last time: ${reason}`}</p>}
      </div>
      <p class="help">
        {server}, with the key {keyHint}
      </p>
      <AskingForm
        question={`The key ${keyHint} is forgotten${state === 'live' ? ', and the stream is interrupted' : ''}.`}
        yes="Yes, change the key"
        onSubmit={(fields) => send('PATCH', { key: fields.get('key') })}
      >
        <Field label="New key">{(field) => <input id={field} name="key" required {...AS_TYPED} />}</Field>
        <button type="submit">Change the key</button>
      </AskingForm>
      <Confirm
        label="Remove it"
        question="It stops at once, and its key is forgotten."
        onConfirm={() => send('DELETE')}
      />
    </fieldset>
  );
}

/** What was typed stays until the server has taken it, as a key is tedious to fetch again. */
function NewDestination({ reload }: { reload(): unknown }): VNode {
  const { roomPath, act } = useStudio();
  const add = async (form: HTMLFormElement): Promise<void> => {
    const fields = new FormData(form);
    const body = { name: fields.get('name'), url: fields.get('url'), key: fields.get('key') };
    if (await act('POST', `${roomPath}/restreams`, body)) form.reset();
    reload();
  };
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        void add(event.currentTarget);
      }}
    >
      <fieldset>
        <h3>Add a place to send to</h3>
        <Field label="What you call it" help="Such as YouTube.">
          {(id) => <input id={id} name="name" dir="auto" required maxLength={100} />}
        </Field>
        <Field
          label="Their server address"
          help="It begins with rtmp:// or rtmps://, and may be called the stream URL."
        >
          {(id) => <input id={id} name="url" inputMode="url" required {...AS_TYPED} />}
        </Field>
        <Field label="Their key" help="They call it the stream key. It is not shown again.">
          {(id) => <input id={id} name="key" {...AS_TYPED} />}
        </Field>
        <div class="row">
          <button type="submit">Add this place</button>
        </div>
      </fieldset>
    </form>
  );
}

function Contents(): VNode {
  const { api, room, roomPath } = useStudio();
  const { value, fault, reload } = useResource<OutputsJson>(api, `${roomPath}/outputs`, 2);
  if (!value) return <p class="help">{fault ?? 'One moment…'}</p>;
  return (
    <>
      <Copyable
        label="Link for a radio"
        text={value.mp3Url}
        help="For an internet radio or a smart speaker. It plays broadcasts but not sessions, and needs no passphrase."
      />
      <p>
        Evensong can also send your broadcasts to YouTube, Facebook or a similar service.{' '}
        {!room.video && 'They will show a picture of a candle. '}
        {room.hasPassphrase && 'This room’s passphrase does not protect them there.'}
      </p>
      <ul class="list">
        {value.restreams.map((restream) => (
          <li key={restream.id}>
            <Destination restream={restream} reload={reload} />
          </li>
        ))}
        <li>
          <NewDestination reload={reload} />
        </li>
      </ul>
    </>
  );
}

export function OutputsCard(): VNode {
  return (
    <FoldedCard title="Radios, YouTube and Facebook">
      <Contents />
    </FoldedCard>
  );
}
