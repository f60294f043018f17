import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { execa } from 'execa';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { readSettingsFile } from '../../src/cli/settings/file.ts';
import { withSettings } from '../../src/cli/settings/flags.ts';
import { flagNameOf, SETTING_KEYS } from '../../src/cli/settings/table.ts';
import { scratch } from '../support/media.ts';

const SAMPLE = 'deploy/evensong.yaml';
const NAMES = SETTING_KEYS.map(flagNameOf);
afterEach(() => void vi.unstubAllEnvs());

function saved(content, folder = scratch()) {
  writeFileSync(join(folder, 'evensong.yaml'), content);
  return join(folder, 'evensong.yaml');
}

async function settingsOf(args, keys?) {
  const command = withSettings(new Command().exitOverride(), keys).action(() => {});
  const { config: _, ...settings } = (await command.parseAsync(args, { from: 'user' })).opts();
  return settings;
}

test('the sample has every setting at its default, and the manual lists each', async () => {
  const folder = scratch();
  copyFileSync(SAMPLE, join(folder, 'copy.yaml'));
  const defaults = await settingsOf([]);
  expect(defaults).toMatchObject({ data: './data', port: 8080, rtmpPort: 1935, timeShiftGb: 2 });
  expect(await settingsOf(['--config', join(folder, 'copy.yaml')])).toEqual({
    ...defaults,
    data: join(folder, 'data'),
  });
  expect(Object.keys(parse(readFileSync(SAMPLE, 'utf8')))).toEqual(NAMES);
  const manual = readFileSync('docs/operating.md', 'utf8');
  expect(NAMES.filter((name) => !manual.includes(`\`--${name}\``))).toEqual([]);
});

test('a flag wins over a variable, which wins over the file, even with nothing or "false"', async () => {
  const file = saved(`port: 1\nrtmp-port: 1\ncache-gb: 1\nallow-private-urls: yes\nmedia-url: https://cdn.test
deny-listen: [192.0.2.1]\nallow-listen: 192.0.2.1\ntrusted-proxies:\n  - 10.0.0.0/8\n  - ::1\n`);
  const variables = {
    CONFIG: file,
    PORT: '2',
    RTMP_PORT: '2',
    ALLOW_PRIVATE_URLS: 'false',
    MEDIA_URL: '',
    DENY_LISTEN: '',
  };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(`EVENSONG_${name}`, value);
  const flags = ['--port', '3', '--allow-listen', '192.0.2.3, 192.0.2.4', '--allow-listen=2001:db8::/32'];
  expect(await settingsOf(flags)).toMatchObject({
    port: 3,
    rtmpPort: 2,
    cacheGb: 1,
    host: '0.0.0.0',
    allowPrivateUrls: false,
    mediaUrl: undefined,
    denyListen: [],
    allowListen: ['192.0.2.3', '192.0.2.4', '2001:db8::/32'],
    trustedProxies: ['10.0.0.0/8', '::1'],
  });
  expect(await settingsOf(['--allow-private-urls'], ['allowPrivateUrls', 'cacheGb'])).toEqual({
    allowPrivateUrls: true,
    cacheGb: 1,
  });
});

test.each(['false ', 'off\r', ' 0'])('a switch stays off when its variable is %j', async (text) => {
  vi.stubEnv('EVENSONG_ALLOW_PRIVATE_URLS', text);
  expect(await settingsOf([], ['allowPrivateUrls'])).toEqual({ allowPrivateUrls: false });
});

test.each([
  ['port: 80\nprot: 81', /evensong\.yaml, line 2: There is no setting "prot"\. Did you mean "port"\?/],
  ['rtmpPort: 1', /Did you mean "rtmp-port"/],
  ['EVENSONG_PUBLIC_URL: x', /Did you mean "public-url"/],
  ['cache: 4', /Did you mean "cache-gb"/],
  ['constructor: 4', /There is no setting "constructor"/],
  ['admin-token: hush', /Set the variable EVENSONG_ADMIN_TOKEN/],
  ['port: 80\nport: 81', /line 2: This setting is given twice/],
  ['\nport: eighty', /line 2, port: A port is a whole number/],
  ['port: [80, 81]', /"port" takes one value/],
  ['cache-gb: 0,5', /Give a number of gigabytes, such as 4 or 0\.5/],
  ['allow-private-urls: maybe', /Give true or false/],
  ['deny-listen: [192.0.2.300]', /"192\.0\.2\.300" is not an IP address/],
  ['port=8080', /line 1: Write one setting on each line/],
  ['data: "C:\\church"', /single quotes/],
  ['redis-url: redis://:hush/@10.0.0.5', /percent-encoded/],
  ['redis-url:redis://:hush@10.0.0.5\nport: 80', /with a space after the colon/],
  ['redis-url: "redis://:hush@10.0.0.5', /quotation mark/],
  [`#${' '.repeat(1 << 20)}`, /1 MB at most/],
])('a bad file is explained, with no secret (%#)', async (content, explanation) => {
  const error = await readSettingsFile(saved(content)).catch((thrown) => thrown);
  expect([error.name, error.message]).toEqual(['EvensongError', expect.stringMatching(explanation)]);
  expect(error.message).not.toContain('hush');
});

test('a bad flag or variable is named, with no secret', async () => {
  await expect(settingsOf(['--redis-url', 'http://:hush@10.0.0.5'])).rejects.toThrow(/^--redis-url: (?!.*hush)/);
  await expect(settingsOf(['--config', join(scratch(), 'none.yaml')])).rejects.toThrow(/ENOENT.*Check --config/);
  vi.stubEnv('EVENSONG_MAX_LISTENERS', '-1');
  await expect(settingsOf([])).rejects.toThrow(/^EVENSONG_MAX_LISTENERS: Give a whole number/);
});

test('a file is read however it was saved', async () => {
  const text = 'port: 8081\r\ns3-region:\u00a0Genève \r\n\r\n';
  const forms = [
    text,
    `\ufeff${text}`,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    `---\n${text}`,
    '{"port": 8081, "s3-region": "Genève"}',
  ];
  for (const form of forms) {
    expect(Object.fromEntries(await readSettingsFile(saved(form)))).toEqual({ port: 8081, s3Region: 'Genève' });
  }
  for (const empty of ['', '# port: 80', '---\n']) expect((await readSettingsFile(saved(empty))).size).toBe(0);
});

test('any file is either read or explained', async () => {
  const folder = scratch();
  const piece = fc.constantFrom(
    ...NAMES.slice(0, 12),
    ': ',
    ': ',
    '\n',
    '\n',
    ...'-[]{}?&*!|>"\'#,~ \t1',
    '::1',
    '---',
  );
  const explained = fc.asyncProperty(fc.array(piece, { maxLength: 12 }), (pieces) =>
    readSettingsFile(saved(pieces.join(''), folder)).then(
      () => {},
      (error) => void expect(error.name).toBe('EvensongError'),
    ),
  );
  await fc.assert(explained, { seed: 7, numRuns: 500 });
});

test('every command that takes --data finds evensong.yaml in its folder', async () => {
  const cwd = scratch();
  const evensong = (...args) =>
    execa(process.execPath, [join(process.cwd(), 'dist/cli/main.js'), ...args], { cwd, reject: false });
  saved('data: kept\nhost: 127.0.0.1\nport: 0\nrtmp-port: 0', cwd);
  await evensong('import', 'evensong.yaml');
  expect([existsSync(join(cwd, 'kept/evensong.db')), existsSync(join(cwd, 'data'))]).toEqual([true, false]);
  saved('dta: kept', cwd);
  const commands = [['serve'], ['doctor'], ['backup', 'copy'], ['restore', 'copy']];
  for (const { exitCode, stderr } of await Promise.all(commands.map((args) => evensong(...args)))) {
    expect([exitCode, stderr]).toEqual([1, 'evensong.yaml, line 1: There is no setting "dta". Did you mean "data"?']);
  }
});
