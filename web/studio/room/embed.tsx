import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { html } from '../../../src/base/text/html.ts';
import { useStudio } from '../context.ts';
import { Copyable, Toggle } from '../controls.tsx';

const HEIGHT = { sound: '220', picture: '600' };

export function EmbedCard(): VNode {
  const { room } = useStudio();
  const [wantsPicture, setWantsPicture] = useState(true);
  const withPicture = room.video && wantsPicture;
  // It is built on the still's address, because that is a signed link if the room has a passphrase.
  const { href } = new URL(withPicture ? 'embed?picture=1' : 'embed', room.stillUrl);
  const height = HEIGHT[withPicture ? 'picture' : 'sound'];
  const style = 'width: 100%; max-width: 640px; border: 0; border-radius: 12px';
  const snippet = html`<iframe src="${href}" title="${room.name}" height="${height}" style="${style}" allow="autoplay; fullscreen" loading="lazy"></iframe>`;
  return (
    <details class="card">
      <summary>A player on your own site</summary>
      {room.video && <Toggle label="With the picture" on={wantsPicture} onToggle={setWantsPicture} />}
      <Copyable
        label="Code for your site"
        text={snippet.text}
        help="Paste it where your site’s editor takes HTML. Visitors hear the room in step with everyone else."
      />
      {room.hasPassphrase && (
        <p class="help warning">
          Whoever can see that page can listen without the passphrase. Copy the code again when you change it.
        </p>
      )}
      {href.startsWith('http:') && (
        <p class="help warning">This server has no HTTPS, so a site that has will not show the player.</p>
      )}
    </details>
  );
}
