import type { AddressLists } from '../access/address-rules.ts';

/** How an operator has set the server up. `cli/settings/table.ts` gives each its flag and its default. */
export interface Settings extends AddressLists {
  data: string;
  host: string;
  port: number;
  rtmpPort: number;
  /** With no slash at the end. */
  publicUrl?: string;
  /** Paths of PEM files. With both, the port speaks HTTPS. */
  tlsCert?: string;
  tlsKey?: string;
  rtmpsPort?: number;
  /** The first and the last port of the range. */
  srtPorts?: [number, number];
  allowPrivateUrls?: boolean;
  /** For this and `maxMbps`, 0 means no cap. */
  maxListeners?: number;
  maxMbps?: number;
  cacheGb?: number;
  timeShiftGb?: number;
  /** A cache or CDN in front of this server, with no slash at the end. */
  mediaUrl?: string;
  /** It may hold a password, so it must stay out of logs. */
  redisUrl?: string;
  /** A bucket's address, with any prefix. */
  s3Url?: string;
  s3Region?: string;
  s3PublicUrl?: string;
  logLevel: string;
}
