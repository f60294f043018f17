import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { RoomStatus, Status } from '../../../src/contract/answers/status.ts';
import { useStudio } from '../context.ts';
import { Card, Warnings } from '../controls.tsx';
import { useResource } from '../hooks.ts';
import { roomLink } from '../place.ts';
import { bitrate, percent, rateOf, size } from './figures.ts';

const POLL_SECONDS = 2;
/** Media comes and goes in bursts, so rates are taken over several answers. */
const KEPT_ANSWERS = 5;
const LOW_DISK_BYTES = 1e9;
const BUSY_SHARE = 0.85;
const STATES = { idle: 'Idle', broadcast: 'Broadcast', session: 'Session' };
const HEALTH = { good: 'steady', uneven: 'uneven', stalled: 'stalled' };

type Rate = (total: (status: Status) => number | undefined) => number | undefined;

function Fact({ name, children }: { name: string; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt dir="auto">{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

function RoomCard({ room, rate }: { room: RoomStatus; rate: Rate }): VNode {
  const bytesOf = (speaker: string) => (status: Status) =>
    status.rooms.find(({ id }) => id === room.id)?.sources.find((source) => source.speaker === speaker)?.bytes;
  return (
    <Card title={room.name}>
      <dl class="facts">
        <Fact name={STATES[room.state]}>
          {room.listeners} listening{room.mp3Listeners > 0 && `, ${room.mp3Listeners} by MP3`}
        </Fact>
        {room.sources.map(({ speaker, description, health }) => (
          <Fact key={speaker} name={speaker === 'guest' ? 'Guest' : 'Source'}>
            {bitrate(rate(bytesOf(speaker)))},{' '}
            <span class={health === 'good' ? 'good' : 'warning'}>{HEALTH[health]}</span>
            <p class="help">{description}</p>
          </Fact>
        ))}
        {room.restreams.map(({ name, state }, index) => (
          <Fact key={index} name={`Restream to ${name}`}>
            {state}
          </Fact>
        ))}
      </dl>
      <a href={roomLink(room.id)}>
        Open this room<span class="unseen">: {room.name}</span>
      </a>
    </Card>
  );
}

function ServerCard({ status, rate }: { status: Status; rate: Rate }): VNode {
  const { listeners, crowd, server, ffmpeg, disk, cores, states, upSeconds } = status;
  const cpu = rate(({ server, ffmpeg }) => server.cpuSeconds + (ffmpeg?.cpuSeconds ?? 0));
  const busy = Math.max((cpu ?? 0) / cores, rate(({ server }) => server.busySeconds) ?? 0);
  const ofFfmpeg = percent(rate(({ ffmpeg }) => ffmpeg?.cpuSeconds));
  return (
    <Card title="This server">
      <Warnings
        of={[
          crowd.isFull && 'The server is full. Newcomers are being asked to wait.',
          busy > BUSY_SHARE && 'The processor can barely keep up. Turn off a picture or a restream, or set a cap.',
          (disk?.freeBytes ?? Infinity) < LOW_DISK_BYTES && 'The disk is nearly full. Delete old recordings.',
        ]}
      />
      <dl class="facts">
        <Fact name="Listeners">
          {listeners}
          {crowd.maxListeners && (
            <p class="help">
              {crowd.places} of {crowd.maxListeners} places taken
            </p>
          )}
        </Fact>
        <Fact name="Sending">
          {bitrate(rate(({ crowd }) => crowd.sentBytes))}
          {crowd.maxMbps && <p class="help">capped at {crowd.maxMbps} Mbit/s</p>}
        </Fact>
        <Fact name="Processor">
          {percent(cpu)}
          <p class="help">
            of one core, with {cores} in all; {ffmpeg ? `ffmpeg’s part: ${ofFfmpeg}` : 'without ffmpeg'}
          </p>
        </Fact>
        <Fact name="Memory">{size(server.residentBytes + (ffmpeg?.residentBytes ?? 0))}</Fact>
        <Fact name="Disk">{disk ? `${size(disk.freeBytes)} free of ${size(disk.sizeBytes)}` : 'unknown'}</Fact>
        <Fact name="Rooms">
          {states.broadcast} broadcasting, {states.session} in session, {states.idle} idle
        </Fact>
        <Fact name="Running for">
          {upSeconds < 2 * 86_400 ? clockFace(upSeconds) : `${Math.floor(upSeconds / 86_400)} days`}
        </Fact>
      </dl>
    </Card>
  );
}

/** The admin's view of the whole server. */
export function StatusScreen(): VNode {
  const { value: status, fault } = useResource<Status>(useStudio().api, 'api/status', POLL_SECONDS);
  const answers = useRef<Status[]>([]);
  if (!status) return <Warnings of={[fault]} />;
  // Answers from before a restart of the server have a greater `upSeconds`, and so are dropped.
  const earlier = answers.current.filter(({ upSeconds }) => upSeconds < status.upSeconds).slice(1 - KEPT_ANSWERS);
  answers.current = [...earlier, status];
  const rate: Rate = (total) =>
    earlier.map((before) => rateOf(before, status, total)).find((value) => value !== undefined);
  return (
    <div class="columns">
      <ServerCard status={status} rate={rate} />
      <div>
        {status.rooms.map((room) => (
          <RoomCard key={room.id} room={room} rate={rate} />
        ))}
        {status.rooms.length === 0 && (
          <Card title="Nothing is on">
            <p class="help">A room shows here while it plays, or has listeners.</p>
          </Card>
        )}
      </div>
    </div>
  );
}
