import { createSecureContext, type SecureContext } from 'node:tls';
import type { AddressRules } from '../access/address-rules.ts';
import type { IngestOptions } from '../ingest/rtmp/connection.ts';
import { RtmpIngest } from '../ingest/rtmp/server.ts';
import { listen } from './network.ts';
import type { Settings } from './settings.ts';
import { withCertificate } from './web-server.ts';

export interface RtmpServers {
  port: number;
  securePort?: number;
  close(): Promise<void>;
}

/** Listens for RTMP, and for RTMPS if that is on. */
export async function openRtmpServers(
  settings: Settings,
  { addresses, ...rest }: IngestOptions & { addresses: Pick<AddressRules, 'check'> },
): Promise<RtmpServers> {
  const { host, rtmpPort, rtmpsPort } = settings;
  const options: IngestOptions = { ...rest, screen: (address) => addresses.check('publish', address) };
  const ingests: RtmpIngest[] = [];
  const open = (port: number, flag: string, secureContext?: SecureContext): Promise<number> => {
    const ingest = new RtmpIngest(options, secureContext);
    ingests.push(ingest);
    return listen(ingest.server, host, port, flag);
  };
  const close = async (): Promise<void> => void (await Promise.all(ingests.map((ingest) => ingest.close())));
  try {
    const port = await open(rtmpPort, '--rtmp-port');
    if (rtmpsPort === undefined) return { port, close };
    const securePort = await open(rtmpsPort, '--rtmps-port', withCertificate('RTMPS', settings, createSecureContext));
    return { port, securePort, close };
  } catch (error) {
    await close();
    throw error;
  }
}
