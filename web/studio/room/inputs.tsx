import type { VNode } from 'preact';
import type { InputsJson } from '../../../src/contract/answers/inputs.ts';
import { useStudio } from '../context.ts';
import { Confirm, Copyable, Field, Toggle, Warnings } from '../controls.tsx';
import { useResource } from '../hooks.ts';
import { AskingForm } from './questions.tsx';

const REFRESH_SECONDS = 2;
const PULL_STATES = { off: 'Switched off', connecting: 'Trying to connect', 'on-air': 'On air' };

interface SectionProps {
  inputs: InputsJson;
  /** Gives undefined if it fails. */
  change(method: string, path: string, body?: object): Promise<unknown>;
}

function Pull({ inputs: { pull }, change }: SectionProps): VNode {
  const { isAdmin } = useStudio();
  const stops = pull?.state === 'on-air' ? ' It goes off the air at once.' : '';
  const set = (changes: object): Promise<unknown> => change('PATCH', '/pull', changes);
  return (
    <>
      <h3>A network camera, or another stream</h3>
      {pull && (
        <>
          <p role="status">
            {PULL_STATES[pull.state]}: {pull.origin}
          </p>
          <Warnings of={[pull.fault ?? undefined]} />
          <Toggle label="Put it on the air" on={pull.enabled} onToggle={(enabled) => set({ enabled })} />
          <p class="help">Ending the broadcast, or starting a session, switches it off.</p>
          {isAdmin && (
            <Toggle
              label="Allow its private address"
              on={pull.allowPrivate}
              onToggle={(allowPrivate) => set({ allowPrivate })}
            />
          )}
        </>
      )}
      <AskingForm
        class=""
        question={pull ? `The address at ${pull.origin} is forgotten, with any password in it.${stops}` : undefined}
        yes="Yes, replace the address"
        onSubmit={(fields) => set({ url: fields.get('url'), enabled: pull?.enabled ?? false })}
      >
        <Field
          label={pull ? 'Another address' : 'Its address'}
          help="It begins with rtsp://, rtmp:// or http, and is in the camera’s manual. A password in it is not shown again."
        >
          {(id) => (
            <div class="row tight">
              <input
                id={id}
                name="url"
                inputMode="url"
                required
                maxLength={2000}
                autocomplete="off"
                spellcheck={false}
              />
              <button type="submit">
                Save<span class="unseen"> the address</span>
              </button>
            </div>
          )}
        </Field>
      </AskingForm>
      {pull && (
        <Confirm
          label="Forget the address"
          question={`You would have to type it again, with any password.${stops}`}
          onConfirm={() => change('DELETE', '/pull')}
        />
      )}
    </>
  );
}

function Icecast({ inputs: { feedUrl } }: SectionProps): VNode {
  const { streamKey } = useStudio().room;
  const { hostname, port, protocol } = new URL(feedUrl);
  const secure = protocol === 'https:';
  return (
    <>
      <h3>BUTT, Mixxx or a radio app</h3>
      <p class="help">
        Choose the type “Icecast”{secure && ' and switch on SSL/TLS'}. The user is “source”, and any mount point will
        do.
      </p>
      <Copyable label="Address" text={hostname} />
      <Copyable label="Port" text={port || (secure ? '443' : '80')} />
      <Copyable label="Password" text={streamKey} help="This is the room’s stream key." />
    </>
  );
}

function Encoder({ inputs: { feedUrl, rtmpsUrl, srt, srtOffered }, change }: SectionProps): VNode {
  return (
    <>
      <h3>An encoder or a phone app</h3>
      {rtmpsUrl && <Copyable label="RTMPS address" text={rtmpsUrl} help="Like OBS’s usual way in, but encrypted." />}
      <Copyable label="HTTP address" text={feedUrl} help="For a program that can send by PUT or POST." />
      {srt && (
        <>
          <Copyable label="SRT address" text={srt.url} help="Anyone with this address can speak to the room." />
          <Warnings of={[srt.fault ?? undefined]} />
          <Confirm
            label="Switch SRT off"
            question="This address stops working for good, and whatever is sending to it is cut off."
            onConfirm={() => change('DELETE', '/srt')}
          />
        </>
      )}
      {!srt && srtOffered && (
        <button type="button" onClick={() => change('PUT', '/srt')}>
          Switch on SRT, for a weak connection
        </button>
      )}
    </>
  );
}

export function InputsCard(): VNode {
  const { api, roomPath, act } = useStudio();
  const path = `${roomPath}/inputs`;
  const { value: inputs, reload } = useResource<InputsJson>(api, path, REFRESH_SECONDS);
  const change: SectionProps['change'] = async (method, rest, body) => {
    const done = await act(method, path + rest, body);
    await reload();
    return done;
  };
  return (
    <details class="card">
      <summary>Cameras and other equipment</summary>
      {inputs && (
        <>
          <Pull inputs={inputs} change={change} />
          <Icecast inputs={inputs} change={change} />
          <Encoder inputs={inputs} change={change} />
        </>
      )}
    </details>
  );
}
