import { EvensongError, messageOf } from '../../base/errors.ts';
import { TIME_SHIFT_BYTES } from '../../hls/time-shift.ts';
import type { Settings } from '../../server/settings.ts';
import { CACHE_BYTES } from '../../services/compile/cache.ts';
import type { SettingKind } from './kinds.ts';
import * as kinds from './kinds.ts';

export type SettingKey = keyof Settings;

interface Setting<Value> extends SettingKind<Value> {
  help: string;
  default?: Value;
}

const gigabytes = kinds.amount('gigabytes', '4 or 0.5');

/** Every setting. The flags, the variables and the keys of the settings file are all made from this. */
export const SETTINGS: { readonly [Key in keyof Required<Settings>]: Setting<Settings[Key]> } = {
  data: { ...kinds.path('folder'), default: './data', help: 'where rooms and tracks are kept' },
  host: { ...kinds.text('address'), default: '0.0.0.0', help: 'the address to listen on' },
  port: { ...kinds.port, default: 8080, help: 'the port for listeners and the API' },
  rtmpPort: { ...kinds.port, default: 1935, help: 'the port for OBS' },
  publicUrl: { ...kinds.webUrl, help: 'the address by which listeners reach this server' },
  tlsCert: { ...kinds.path('file'), help: 'a certificate chain in PEM, to serve HTTPS' },
  tlsKey: { ...kinds.path('file'), help: 'the certificate’s private key in PEM' },
  rtmpsPort: { ...kinds.port, help: 'a port for RTMP over TLS, with the same certificate' },
  srtPorts: { ...kinds.portRange, help: 'UDP ports for SRT, one for each room that uses it' },
  allowPrivateUrls: { ...kinds.onOrOff, default: false, help: 'let imports, pulls and restreams reach this network' },
  allowPublish: { ...kinds.addresses, help: 'only these addresses and ranges may publish' },
  denyPublish: { ...kinds.addresses, help: 'these may not publish' },
  allowListen: { ...kinds.addresses, help: 'only these addresses and ranges may listen' },
  denyListen: { ...kinds.addresses, help: 'these may not listen' },
  trustedProxies: { ...kinds.addresses, help: 'proxies on other machines whose X-Forwarded-For is believed' },
  maxListeners: { ...kinds.count, default: 0, help: 'turn newcomers away at this many listeners; 0 for no cap' },
  maxMbps: {
    ...kinds.amount('megabits', '20 or 2.5'),
    default: 0,
    help: 'turn newcomers away at this many megabits a second; 0 for no cap',
  },
  cacheGb: { ...gigabytes, default: CACHE_BYTES / 1e9, help: 'how much compiled sound to keep' },
  timeShiftGb: {
    ...gigabytes,
    default: TIME_SHIFT_BYTES / 1e9,
    help: 'how much of running broadcasts to keep, for going back; 0 for none',
  },
  mediaUrl: { ...kinds.webUrl, help: 'a cache or CDN from which pages fetch sound and picture' },
  redisUrl: { ...kinds.redisUrl, help: 'the Redis through which edges follow this server' },
  s3Url: { ...kinds.webUrl, help: 'a bucket to which services and recordings are copied' },
  s3Region: { ...kinds.text('name'), help: 'the bucket’s region' },
  s3PublicUrl: { ...kinds.webUrl, help: 'the address by which players reach the bucket' },
  logLevel: {
    ...kinds.oneOf('level', ['debug', 'info', 'warn', 'error', 'silent']),
    default: 'info',
    help: 'debug, info, warn, error or silent',
  },
};

export const SETTING_KEYS = Object.keys(SETTINGS) as readonly SettingKey[];

/** Its flag without the dashes, which is also its key in the file: `rtmp-port`. */
export const flagNameOf = (key: string): string => key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

export const variableOf = (name: string): string => `EVENSONG_${name.toUpperCase().replaceAll('-', '_')}`;

/** `where` names the flag, the variable or the line, for the error. */
export function parseSetting(key: SettingKey, text: string, where: string): Settings[SettingKey] {
  try {
    return SETTINGS[key].parse(text);
  } catch (error) {
    throw new EvensongError('invalid', `${where}: ${messageOf(error)}`);
  }
}
