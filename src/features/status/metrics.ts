import { Counter, Gauge, Registry } from 'prom-client';
import type { Status } from '../../contract/answers/status.ts';

type Sample = [labels: Record<string, string>, value: number];
/** A name that ends in `_total` is a counter. One with no samples is left out. */
type Metric = [name: string, help: string, samples: number | Sample[] | null | undefined];

export const METRICS_TYPE: string = Registry.PROMETHEUS_CONTENT_TYPE;

/** No label holds what a person typed, nor an address. */
function metricsOf({ upSeconds, server, ffmpeg, disk, crowd, listeners, states, rooms }: Status): Metric[] {
  const sources = rooms.flatMap(({ id, sources }) =>
    sources.map(({ speaker, ...source }) => ({ labels: { room: id, speaker }, ...source })),
  );
  const restreams = rooms.flatMap(({ id, restreams }) =>
    restreams.map(({ state }): Sample => [{ room: id, state }, 1]),
  );
  return [
    ['evensong_uptime_seconds', 'Time since the server started.', upSeconds],
    ['evensong_rooms', 'Rooms in each state.', Object.entries(states).map(([state, count]) => [{ state }, count])],
    ['evensong_listeners', 'Listeners in all rooms.', listeners],
    ['evensong_room_listeners', 'Listeners in a room.', rooms.map((room) => [{ room: room.id }, room.listeners])],
    [
      'evensong_room_mp3_listeners',
      'Those of them on the MP3 stream.',
      rooms.map((room) => [{ room: room.id }, room.mp3Listeners]),
    ],
    [
      'evensong_source_healthy',
      '1 for a source that sends evenly, 0 for one that is uneven or has stalled.',
      sources.map(({ labels, health }) => [labels, Number(health === 'good')]),
    ],
    [
      'evensong_source_received_bytes_total',
      'Bytes from a source since it connected.',
      sources.map(({ labels, bytes }) => [labels, bytes]),
    ],
    ['evensong_restreams', 'Restream destinations in each state.', restreams],
    ['evensong_sent_bytes_total', 'Bytes sent from the HTTP port.', crowd.sentBytes],
    ['evensong_places', 'Places taken or held under a cap.', crowd.places],
    ['evensong_full', '1 while a cap turns newcomers away.', Number(crowd.isFull)],
    ['evensong_refusals_total', 'Requests that a cap turned away.', crowd.refusals],
    ['evensong_disk_free_bytes', 'Free space on the disk of the data folder.', disk?.freeBytes],
    ['evensong_disk_size_bytes', 'The size of that disk.', disk?.sizeBytes],
    ['evensong_busy_seconds_total', 'Time that the one thread of the server has been at work.', server.busySeconds],
    ['process_cpu_seconds_total', 'CPU time of the server, without ffmpeg.', server.cpuSeconds],
    ['process_resident_memory_bytes', 'Memory of the server, without ffmpeg.', server.residentBytes],
    ['evensong_ffmpeg_processes', 'Running ffmpeg processes.', ffmpeg?.processes],
    ['evensong_ffmpeg_cpu_seconds_total', 'CPU time of every ffmpeg, running or ended.', ffmpeg?.cpuSeconds],
    ['evensong_ffmpeg_resident_memory_bytes', 'Memory of the running ones.', ffmpeg?.residentBytes],
  ];
}

/** Prometheus's text format. The registry is made afresh, so nothing lingers of a room that has gone idle. */
export function renderMetrics(status: Status): Promise<string> {
  const registry = new Registry();
  for (const [name, help, given] of metricsOf(status)) {
    const samples: Sample[] = typeof given === 'number' ? [[{}, given]] : (given ?? []);
    if (!samples[0]) continue;
    const definition = { name, help, labelNames: Object.keys(samples[0][0]), registers: [registry] };
    const metric = name.endsWith('_total') ? new Counter(definition) : new Gauge(definition);
    for (const [labels, value] of samples) metric.inc(labels, value);
  }
  return registry.metrics();
}
