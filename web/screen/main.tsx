import { render } from 'preact';
import type { RoomView } from '../../src/sync/protocol/messages.ts';
import { Connection } from '../shared/connection.ts';
import { pageFacts } from '../shared/page.ts';
import { reloadWhenShutOut } from '../shared/shut-out.ts';
import { Screen } from './screen.tsx';
import './screen.css';
import './blank.css';

const { root, roomUrl, name } = pageFacts();
let room: RoomView = { name };

const connection: Connection = new Connection(roomUrl, {
  onChange: draw,
  onMessage(message) {
    if (message.type === 'room') room = message;
    draw();
  },
});

function draw(): void {
  render(<Screen room={room} roomUrl={roomUrl} link={root.dataset.link ?? ''} connection={connection} />, root);
}

draw();
reloadWhenShutOut(connection);
