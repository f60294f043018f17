import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../src/base/errors.ts';
import type { CallerJson } from '../../src/contract/answers/access.ts';
import { t } from '../shared/i18n.ts';
import { LanguageChooser } from '../shared/language-chooser.tsx';
import type { Api } from './api.ts';
import { Field, Form, Warnings } from './controls.tsx';
import { tabDrafts } from './editing/drafts.ts';
import { GuestPage } from './guest.tsx';
import { useResource } from './hooks.ts';
import { roomLink, screenLink, usePlace, wantedRoom } from './place.ts';
import { Shell } from './shell/shell.tsx';

const keyIn = (text: string): string | undefined => /#key=(\w+)/.exec(text)?.[1];

/** Signing out is for the whole browser, and whoever signs in next must not find the last person's drafts. */
const signOuts = 'BroadcastChannel' in window ? new BroadcastChannel('evensong.sign-out') : undefined;
signOuts?.addEventListener('message', () => tabDrafts.clear());

function forgetDraftsInEveryTab(): void {
  tabDrafts.clear();
  signOuts?.postMessage(null);
}

function SignIn(props: { asGuest: boolean; fault?: string; onKey(key: string): void }): VNode {
  const submit = (fields: FormData): void => {
    const text = String(fields.get('key'));
    props.onKey(keyIn(text) ?? text);
  };
  return (
    <main class="narrow">
      <h1>{t('Welcome to Evensong')}</h1>
      <p>
        {props.asGuest
          ? t('To join as a guest, open the link that your host sent you.')
          : 'To sign in, open your host link, or the studio link that Evensong printed when it started.'}
      </p>
      <Warnings of={[props.fault && t(props.fault)]} />
      <Form class="card" onSubmit={submit}>
        <Field label={props.asGuest ? t('Or paste the link here') : 'Or paste the link or the admin token here'}>
          {(id) => <input id={id} name="key" type="password" autocomplete="current-password" required />}
        </Field>
        <button type="submit" class="primary">
          {t('Sign in')}
        </button>
      </Form>
      {props.asGuest && <LanguageChooser />}
    </main>
  );
}

/** Signs in, then shows the studio or the guest's page for as long as the link holds. */
export function App({ api, asGuest }: { api: Api; asGuest: boolean }): VNode | null {
  usePlace();
  const key = keyIn(location.hash);
  const [fault, setFault] = useState<string>();
  const me = useResource<CallerJson>(api, key ? undefined : 'api/me', 5);

  async function signIn(secret: string): Promise<void> {
    try {
      const { hostOf, guestOf } = await api.call<CallerJson>('POST', 'sign-in', { key: secret });
      const [room] = [...hostOf, ...guestOf];
      if (room) history.replaceState(null, '', roomLink(room.id));
      // The link named no room, so the page is loaded again, now in this room's language.
      if (room && asGuest) return location.reload();
      setFault(undefined);
    } catch (error) {
      setFault(messageOf(error));
    }
    // This takes the key out of the address bar, and out of the way of the Back button.
    location.replace(screenLink('live'));
    await me.reload();
  }
  useEffect(() => void (key && signIn(key)), [key]);

  const caller = me.value;
  if (!caller && !me.fault) return null;
  const guestRoom = caller?.guestOf.find(({ id }) => id === wantedRoom()) ?? caller?.guestOf[0];
  if (asGuest && guestRoom) return <GuestPage key={guestRoom.id} api={api} room={guestRoom} />;
  if (!asGuest && (caller?.admin || caller?.hostOf.length)) {
    const signOut = (): Promise<void> =>
      api.call('POST', 'sign-out').then(forgetDraftsInEveryTab).then(me.reload, me.reload);
    return <Shell api={api} isAdmin={caller.admin} onSignOut={signOut} />;
  }
  return <SignIn asGuest={asGuest} fault={fault ?? me.fault} onKey={signIn} />;
}
