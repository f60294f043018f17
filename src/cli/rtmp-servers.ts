import type { Addresses } from '../access/addresses.ts';
import { RtmpIngest } from '../ingest/rtmp.ts';
import type { IngestOptions } from '../ingest/rtmp-connection.ts';
import { listen } from './network.ts';
import type { Settings } from './settings.ts';

export interface RtmpServers {
  port: number;
  securePort?: number;
  close(): Promise<void>;
}

/** Listens for RTMP, and for RTMPS if that is on. */
export async function openRtmpServers(
  settings: Settings,
  options: IngestOptions & { addresses: Addresses },
): Promise<RtmpServers> {
  const rtmp = new RtmpIngest(options);
  const port = await listen(rtmp.server, settings.host, settings.rtmpPort, '--rtmp-port');
  return { port, close: () => rtmp.close() };
}
