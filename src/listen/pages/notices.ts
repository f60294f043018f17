// The pages that a listener sees in place of a room's. None gives away anything of the room, not even its name.
import type { EvensongError } from '../../base/errors.ts';
import { type Html, html } from '../../base/text/html.ts';
import type { Page } from './layout.ts';

export type NoticePage = Pick<Page, 'title' | 'body' | 'script'>;

function notice(title: string, more: Html): NoticePage {
  return { title, body: html`<main class="page notice"><h1>${title}</h1>\n${more}</main>` };
}

export const noSuchRoom: NoticePage = {
  ...notice('There is no room at this link', html`<p>Please check the link with the person who sent it to you.</p>`),
  title: 'No such room',
};

const full: NoticePage = {
  ...notice(
    'We are full just now',
    html`<p>We are sorry to keep you waiting. Leave this page open, and it will let you in as soon as there is a place.</p>
<noscript><p>Please turn on JavaScript to listen.</p></noscript>`,
  ),
  script: 'wait',
};

/** A plain form, which works on any phone. */
export function passphraseForm(fault = ''): NoticePage {
  const body = html`<main class="page"><h1>Welcome</h1>
<form class="card" method="post">
<label for="passphrase">Please type the passphrase that your host gave you</label>
<input id="passphrase" name="passphrase" type="text" required maxlength="200" autocapitalize="none" spellcheck="false" aria-describedby="fault">
<p id="fault" class="warning" role="alert">${fault}</p>
<button class="enter">Come in</button>
</form></main>`;
  return { title: 'Passphrase', body };
}

/**
 * A link to the room's own page, in place of the form: in another site's frame, a browser would not keep the cookie
 * that the form sets.
 */
export function passphraseLink(pageUrl: string): NoticePage {
  const link = html`<p><a href="${pageUrl}" target="_blank" rel="noopener">Open it in a new tab to listen</a></p>`;
  return notice('This room has a passphrase', link);
}

/** Says why the guard kept someone out. `locked` is what to show if they lack the passphrase. */
export function refusalOf(error: EvensongError, locked: NoticePage): NoticePage {
  if (error.kind === 'unauthorized') return locked;
  return error.kind === 'unavailable' ? full : notice('We cannot let you in', html`<p>${error.message}</p>`);
}
