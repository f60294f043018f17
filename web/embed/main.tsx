import { render } from 'preact';
import { attend } from '../attendance/attend.ts';
import { Listener } from '../listen/listener.ts';
import { prepareOutput } from '../player/player.ts';
import { pageFacts } from '../shared/page.ts';
import { reloadWhenShutOut } from '../shared/shut-out.ts';
import { EmbeddedPlayer } from './embed.tsx';
import './embed.css';

const facts = pageFacts();
const query = new URLSearchParams(location.search);
const withPicture = query.get('picture') === '1';
const listener: Listener = new Listener(facts, draw);

function draw(): void {
  render(<EmbeddedPlayer listener={listener} withPicture={withPicture} />, facts.root);
}

// Set directly, because `prefer` would save it, and so switch the picture off on the room's own page too.
if (!withPicture) listener.preferences = { ...listener.preferences, soundOnly: true };
draw();
prepareOutput();
attend(listener);
reloadWhenShutOut(listener.connection);
if (query.get('autoplay') === '1') listener.listen();
