import { type Command, InvalidArgumentError, Option } from 'commander';
import type { AddressLists } from '../access/addresses.ts';
import { CACHE_BYTES } from '../services/cache.ts';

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
  /** The first and the last. */
  srtPorts?: [number, number];
  allowPrivateUrls?: boolean;
  cacheGb?: number;
  timeShiftGb?: number;
  /** A cache or CDN in front of this server, with no slash at the end. */
  mediaUrl?: string;
  redisUrl?: string;
  /** A bucket's address, with any prefix. */
  s3Url?: string;
  s3Region?: string;
  s3PublicUrl?: string;
  logLevel: string;
}

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number from 0 to 65535.');
}

function parsePortRange(text: string): [number, number] {
  const [first = '', last = first, ...rest] = text.split('-');
  const range: [number, number] = [parsePort(first), parsePort(last)];
  if (rest.length === 0 && range[0] > 0 && range[0] <= range[1]) return range;
  throw new InvalidArgumentError('Give the first and the last port, such as 9000-9009.');
}

function parseGigabytes(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of gigabytes, such as 4 or 0.5.');
}

function parsePublicUrl(text: string): string | undefined {
  if (text === '') return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url.origin + url.pathname.replace(/\/+$/, '');
  throw new InvalidArgumentError('Give a whole address, such as https://worship.example.org.');
}

/** Each flag is also a variable: `--rtmp-port` is `EVENSONG_RTMP_PORT`. */
function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`EVENSONG_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

export function dataOption(): Option {
  return setting('--data <folder>', 'where rooms and tracks are kept').default('./data');
}

export function withSettings(command: Command): Command {
  const options = [
    dataOption(),
    setting('--host <address>', 'the address to listen on').default('0.0.0.0'),
    setting('--port <port>', 'the port for listeners and the API').default(8080).argParser(parsePort),
    setting('--rtmp-port <port>', 'the port for OBS').default(1935).argParser(parsePort),
    setting('--public-url <url>', 'the address by which listeners reach this server').argParser(parsePublicUrl),
    setting('--tls-cert <file>', 'a certificate chain in PEM, to serve HTTPS'),
    setting('--tls-key <file>', 'the certificate’s private key in PEM'),
    setting('--rtmps-port <port>', 'a port for RTMP over TLS, with the same certificate').argParser(parsePort),
    setting('--srt-ports <first-last>', 'UDP ports for SRT, one for each room that uses it').argParser(parsePortRange),
    setting('--allow-private-urls', 'let an import by URL reach addresses on this network'),
    setting('--cache-gb <size>', 'how much compiled sound to keep')
      .default(CACHE_BYTES / 1e9)
      .argParser(parseGigabytes),
    setting('--time-shift-gb <size>', 'how much of running broadcasts to keep, for going back').argParser(
      parseGigabytes,
    ),
    setting('--media-url <url>', 'a cache or CDN from which pages fetch sound and picture').argParser(parsePublicUrl),
    setting('--redis-url <url>', 'the Redis through which edges follow this server'),
    setting('--s3-url <url>', 'a bucket to which services and recordings are copied').argParser(parsePublicUrl),
    setting('--s3-region <name>', 'the bucket’s region'),
    setting('--s3-public-url <url>', 'the address by which players reach the bucket').argParser(parsePublicUrl),
    setting('--log-level <level>', 'how much to log')
      .choices(['debug', 'info', 'warn', 'error', 'silent'])
      .default('info'),
  ];
  for (const option of options) command.addOption(option);
  // Commander takes any value of a switch's variable for "on", "false" included.
  return command.hook('preAction', () => {
    const off = /^(|0|false|no|off)$/i.test(process.env.EVENSONG_ALLOW_PRIVATE_URLS ?? '');
    if (off && command.getOptionValueSource('allowPrivateUrls') === 'env')
      command.setOptionValue('allowPrivateUrls', false);
  });
}
