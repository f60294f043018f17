import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useStudio } from '../context.ts';
import { Field, Warnings } from '../controls.tsx';

export function SongsCard(): VNode {
  const { api, roomPath, isAdmin } = useStudio();
  const [days, setDays] = useState({ from: '', to: '' });
  const query = new URLSearchParams({ ...days, timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone });
  const isBackwards = days.to !== '' && days.from > days.to;
  const day = (name: 'from' | 'to', label: string): VNode => (
    <Field label={label}>
      {(id) => (
        <input
          id={id}
          type="date"
          max="9999-12-31"
          onChange={({ currentTarget }) => setDays({ ...days, [name]: currentTarget.value })}
        />
      )}
    </Field>
  );
  const download = (path: string, label: string): VNode => (
    <a class="button" href={api.url(`${path}/songs.csv?${query}`)} download>
      {label}
    </a>
  );
  return (
    <details class="card">
      <summary>Songs played, for your licence report</summary>
      <p class="help">
        A spreadsheet of the songs played from the library, with their dates, authors and copyright. Songs that you sang
        or played yourselves are not in it. Leave the days empty to have them all.
      </p>
      <div class="row">
        {day('from', 'First day')}
        {day('to', 'Last day')}
      </div>
      {isBackwards ? (
        <Warnings of={['The first day is after the last.']} />
      ) : (
        <div class="row">
          {download(roomPath, 'Download the list')}
          {isAdmin && download('api', 'For all rooms')}
        </div>
      )}
    </details>
  );
}
