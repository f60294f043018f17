import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { clockFace } from '../../src/base/text/clock-face.ts';
import type { PastServiceJson } from '../../src/contract/answers/podcast.ts';
import { inSameLanguage, useHash } from '../shared/address.ts';
import { locale, t } from '../shared/i18n.ts';
import { LanguageChooser } from '../shared/language-chooser.tsx';
import type { PageFacts } from '../shared/page.ts';
import { rememberedPlaces } from './places.ts';
import { PastService } from './service.tsx';
import { useJson } from './use-json.ts';

const DAY: Intl.DateTimeFormatOptions = { weekday: 'long', year: 'numeric', month: 'long', day: 'numeric' };

const dayOf = ({ heldAt }: PastServiceJson): string => new Date(heldAt).toLocaleDateString(locale(), DAY);

function List({ services }: { services: readonly PastServiceJson[] }): VNode {
  const places = rememberedPlaces();
  if (services.length === 0) return <p class="card">{t('No service has been published yet.')}</p>;
  return (
    <ul class="past-services">
      {services.map((service) => {
        const { id, title, seconds } = service;
        const place = places.get(id);
        return (
          <li key={id}>
            <a class="card" href={`#${id}`}>
              <strong dir="auto">{title}</strong>
              <span class="help">{dayOf(service)}</span>
              <span class="length" dir="ltr">
                {place && `${clockFace(place)} / `}
                {clockFace(seconds)}
              </span>
            </a>
          </li>
        );
      })}
    </ul>
  );
}

export function PastPage({ facts }: { facts: PageFacts }): VNode {
  const { value: services, hasFailed } = useJson<PastServiceJson[]>(`${facts.roomUrl}past.json`);
  // The service is named after the `#`, so that it can be linked to, and the browser's Back leads to the list.
  const id = useHash().slice(1);
  const chosen = services?.find((service) => service.id === id);
  const heading = useRef<HTMLHeadingElement>(null);
  const title = chosen?.title ?? t('Past services');
  // A screen reader is told of the new view as it would be of a new page.
  useEffect(() => {
    document.title = `${title} · ${facts.name}`;
    heading.current?.focus();
  }, [chosen]);
  return (
    <main class="page compact past">
      <h1 ref={heading} tabIndex={-1} dir="auto">
        {title}
      </h1>
      <p class="state" dir="auto">
        {chosen ? dayOf(chosen) : facts.name}
      </p>
      <p class="warning" role="status">
        {hasFailed && t('The connection is lost. Trying again by itself…')}
        {services && id && !chosen && t('That service is no longer here.')}
      </p>
      {chosen ? (
        <PastService key={chosen.id} service={chosen} facts={facts} />
      ) : (
        services && <List services={services} />
      )}
      <p class="past-link">
        {chosen && <a href={`${location.search}#`}>{t('Past services')}</a>}
        <a href={inSameLanguage(facts.roomUrl.slice(0, -1))}>{t('Back to the room')}</a>
      </p>
      <LanguageChooser />
    </main>
  );
}
