import { render } from 'preact';
import { prepareOutput } from '../player/player.ts';
import { pageFacts } from '../shared/page.ts';
import { reloadWhenShutOut } from '../shared/shut-out.ts';
import { DeviceTest } from './device-test.ts';
import { DevicePage } from './page.tsx';
import './device.css';

const { root, roomUrl } = pageFacts();
const test: DeviceTest = new DeviceTest(roomUrl, draw);

function draw(): void {
  render(<DevicePage test={test} />, root);
}

draw();
prepareOutput();
reloadWhenShutOut(test.clicks.connection);
