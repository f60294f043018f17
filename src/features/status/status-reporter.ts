import { availableParallelism } from 'node:os';
import type { Clock } from '../../base/clock.ts';
import type { RoomStatus, Status } from '../../contract/answers/status.ts';
import type { OutputReports } from '../../rooms/output-reports.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import { diskOf } from '../../store/disk.ts';
import { childrenUsage } from './children.ts';

/** At most this many rooms are listed, which bounds the size of the answer and the number of labels in the metrics. */
const MAX_LISTED = 100;

export interface StatusNeeds {
  clock: Pick<Clock, 'now'>;
  folder: { path: string };
  rooms: Pick<Rooms, 'list'>;
  outputReports: Pick<OutputReports, 'of'>;
  caps: { report(): Status['crowd'] };
}

/** How the server is doing. It reads running totals when it is asked, and does nothing in between. */
export class StatusReporter {
  readonly #needs: StatusNeeds;
  readonly #startedAt: number;

  constructor(needs: StatusNeeds) {
    this.#needs = needs;
    this.#startedAt = needs.clock.now();
  }

  async status(): Promise<Status> {
    const { clock, folder, rooms, caps } = this.#needs;
    const disk = await diskOf(folder.path);
    const { user, system } = process.cpuUsage();
    const all = rooms
      .list()
      .map((room) => ({ room, listeners: room.listeners, hostOn: room.broadcast?.hostOn ?? false }));
    const states = { idle: 0, broadcast: 0, session: 0 };
    for (const { room } of all) states[room.state]++;
    return {
      upSeconds: clock.now() - this.#startedAt,
      cores: availableParallelism(),
      server: {
        cpuSeconds: (user + system) / 1e6,
        residentBytes: process.memoryUsage.rss(),
        busySeconds: performance.eventLoopUtilization().active / 1000,
      },
      ffmpeg: childrenUsage(),
      disk,
      crowd: caps.report(),
      listeners: all.reduce((sum, { listeners }) => sum + listeners, 0),
      states,
      rooms: all
        .filter(({ room, listeners }) => room.state !== 'idle' || listeners > 0)
        .sort((a, b) => Number(b.hostOn) - Number(a.hostOn) || b.listeners - a.listeners)
        .slice(0, MAX_LISTED)
        .map(({ room }) => this.#statusOf(room)),
    };
  }

  #statusOf({ record: { id, name }, state, listeners, broadcast }: Room): RoomStatus {
    const { mp3Listeners, restreams } = this.#needs.outputReports.of(id);
    const speakers = broadcast ? { voice: broadcast.publishers.voice, guest: broadcast.guests } : {};
    const sources = Object.entries(speakers).flatMap(([speaker, slot]) => {
      const report = slot.report();
      return report ? { speaker, description: report.description, health: report.health, bytes: report.bytes } : [];
    });
    return {
      id,
      name,
      state,
      listeners,
      mp3Listeners,
      sources,
      restreams: restreams.map(({ name, state }) => ({ name, state })),
    };
  }
}
