// Short pages that are rendered whole on the server. One that is shown in place of a room's page uses the room's
// language, and reveals nothing else about the room, not even its name.
import type { EvensongError } from '../../base/errors.ts';
import { type Html, html } from '../../base/text/html.ts';
import { LANGUAGE_NAMES, LANGUAGES } from '../../contract/languages.ts';
import type { Page } from './layout.ts';
import type { Wording } from './wording.ts';

export type NoticePage = Pick<Page, 'title' | 'body' | 'script'>;

/** What a notice needs to know about the person who asked for it. */
export interface Reader extends Wording {
  /** The relative path to the server's root. */
  root: string;
  /** The page's own query, which the language chooser keeps: it may hold a pass. */
  parameters: URLSearchParams;
  /** The compact player's frame has no space for more than the notice itself. */
  inFrame: boolean;
}

/** It is made of plain links, each in its own language, for those who have no JavaScript or cannot read the page. */
function languageChooser({ t, language, parameters }: Reader): Html {
  const links = LANGUAGES.map((tag) => {
    const query = new URLSearchParams({ ...Object.fromEntries(parameters), lang: tag, remember: '1' });
    const current = String(tag === language);
    return html`<a href="?${String(query)}" lang="${tag}" aria-current="${current}" rel="nofollow">${LANGUAGE_NAMES[tag]}</a> `;
  });
  return html`<nav class="languages" aria-label="${t('Language')}">${links}</nav>`;
}

function notice(reader: Reader, title: string, more: Html): NoticePage {
  return {
    title,
    body: html`<main class="page notice"><h1>${title}</h1>\n${more}\n${reader.inFrame ? '' : languageChooser(reader)}</main>`,
  };
}

function wrongLink(reader: Reader, title: string): NoticePage {
  const { t, root } = reader;
  const more = html`<p>${t('Please check the link with the person who sent it to you.')}</p>
${reader.inFrame ? '' : html`<a class="enter" href="${root}">${t('Go to the home page')}</a>`}`;
  return notice(reader, title, more);
}

export function noSuchRoom(reader: Reader): NoticePage {
  const { t } = reader;
  return { ...wrongLink(reader, t('There is no room at this link')), title: t('No such room') };
}

export function noSuchPage(reader: Reader): NoticePage {
  const { t } = reader;
  return wrongLink(reader, t('There is no page at this address'));
}

export function homePage(reader: Reader, listed: readonly { id: string; name: string }[]): NoticePage {
  const { t, parameters, language } = reader;
  const query = parameters.has('lang') ? `?lang=${language}` : '';
  const links = listed.map(({ id, name }) => html`<li><a href="r/${id}${query}" dir="auto">${name}</a></li>`);
  const more = html`<a class="enter" href="r/main${query}">${t('Come in and listen')}</a>
${links.length > 0 ? html`<h2>${t('Rooms')}</h2><ul class="rooms">${links}</ul>` : ''}
<p class="aside"><a href="studio">${t('Studio, for hosts')}</a></p>`;
  return notice(reader, t('Welcome'), more);
}

function serverFull(reader: Reader): NoticePage {
  const { t } = reader;
  const more = html`<p>${t('We are sorry to keep you waiting. Leave this page open, and it will let you in as soon as there is a place.')}</p>
<noscript><p>${t('Please turn on JavaScript to listen.')}</p></noscript>`;
  return { ...notice(reader, t('We are full just now'), more), script: 'wait' };
}

/** A plain form, which works on any phone. */
export function passphraseForm(reader: Reader, fault = ''): NoticePage {
  const { t } = reader;
  const form = html`<form class="card" method="post">
<label for="passphrase">${t('Please type the passphrase that your host gave you')}</label>
<input id="passphrase" name="passphrase" type="text" dir="auto" required maxlength="200" autocapitalize="none" spellcheck="false" aria-describedby="fault">
<p id="fault" class="warning" role="alert">${t(fault)}</p>
<button class="enter">${t('Come in')}</button>
</form>`;
  return { ...notice(reader, t('Welcome'), form), title: t('Passphrase') };
}

/**
 * A link to the room's own page, in place of the form: in another site's frame, a browser would not keep the cookie
 * that the form sets.
 */
export function passphraseLink(reader: Reader, pageUrl: string): NoticePage {
  const { t } = reader;
  const link = html`<p><a href="${pageUrl}" target="_blank" rel="noopener">${t('Open it in a new tab to listen')}</a></p>`;
  return notice(reader, t('This room has a passphrase'), link);
}

/** Says why the guard kept someone out. `locked` is what to show if they lack the passphrase. */
export function refusalOf(reader: Reader, error: EvensongError, locked: NoticePage): NoticePage {
  const { t } = reader;
  if (error.kind === 'unauthorized') return locked;
  if (error.kind === 'unavailable') return serverFull(reader);
  return notice(reader, t('We cannot let you in'), html`<p dir="auto">${t(error.message)}</p>`);
}
