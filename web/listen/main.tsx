import { render } from 'preact';
import { attend } from '../attendance/attend.ts';
import { prepareOutput } from '../player/player.ts';
import { pageFacts } from '../shared/page.ts';
import { reloadWhenShutOut } from '../shared/shut-out.ts';
import { Listener } from './listener.ts';
import { ListenerPage } from './page.tsx';
import './listen.css';
import './picture.css';

const facts = pageFacts();
const listener: Listener = new Listener(facts, draw);

function draw(): void {
  document.title = listener.room.name;
  render(<ListenerPage listener={listener} />, facts.root);
}

draw();
prepareOutput();
attend(listener);
reloadWhenShutOut(listener.connection);
if (new URLSearchParams(location.search).get('autoplay') === '1') listener.listen();
