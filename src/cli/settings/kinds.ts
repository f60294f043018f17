// How the text of each kind of setting is read, whether it comes from a flag, a variable or the file.
import { parseRange } from '../../access/address-ranges.ts';
import { EvensongError } from '../../base/errors.ts';

export interface SettingKind<Value> {
  /** How the help names the value. A switch has none. */
  placeholder?: string;
  /** Throws an `EvensongError` that says what to write instead. It repeats nothing that could be a password. */
  parse(text: string): Value;
  /** In the settings file, it is relative to that file. */
  isPath?: true;
  isList?: true;
}

function refuse(advice: string): never {
  throw new EvensongError('invalid', advice);
}

const urlOf = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

export const text = (placeholder: string): SettingKind<string> => ({ placeholder, parse: (given) => given });

export const path = (placeholder: string): SettingKind<string> => ({ ...text(placeholder), isPath: true });

export const oneOf = (placeholder: string, choices: readonly string[]): SettingKind<string> => ({
  placeholder,
  parse: (given) =>
    choices.find((choice) => choice === given.toLowerCase()) ?? refuse(`Give one of ${choices.join(', ')}.`),
});

export const amount = (placeholder: string, examples: string): SettingKind<number> => ({
  placeholder,
  parse: (given) =>
    /^\d+(\.\d+)?$/.test(given) ? Number(given) : refuse(`Give a number of ${placeholder}, such as ${examples}.`),
});

export const count: SettingKind<number> = {
  placeholder: 'count',
  parse: (given) => (/^\d{1,9}$/.test(given) ? Number(given) : refuse('Give a whole number, such as 1500.')),
};

export const isOff = (given: string): boolean => /^(|0|false|no|off)$/i.test(given);

export const onOrOff: SettingKind<boolean> = {
  parse: (given) => /^(1|true|yes|on)$/i.test(given) || (!isOff(given) && refuse('Give true or false.')),
};

export const port: SettingKind<number> = {
  placeholder: 'port',
  parse: (given) =>
    /^\d{1,5}$/.test(given) && Number(given) <= 65_535
      ? Number(given)
      : refuse('A port is a whole number from 0 to 65535.'),
};

export const portRange: SettingKind<[number, number]> = {
  placeholder: 'first-last',
  parse(given) {
    const [first = '', last = first, ...rest] = given.split(/\s*-\s*/);
    const range: [number, number] = [port.parse(first), port.parse(last)];
    if (rest.length === 0 && range[0] > 0 && range[0] <= range[1]) return range;
    return refuse('Give the first and the last port, such as 9000-9009.');
  },
};

export const webUrl: SettingKind<string | undefined> = {
  placeholder: 'url',
  parse(given) {
    if (given === '') return undefined;
    const url = urlOf(given);
    if (url?.protocol === 'http:' || url?.protocol === 'https:') return url.origin + url.pathname.replace(/\/+$/, '');
    return refuse('Give a whole address, such as https://worship.example.org.');
  },
};

export const redisUrl: SettingKind<string | undefined> = {
  placeholder: 'url',
  parse(given) {
    if (given === '') return undefined;
    if (/^rediss?:$/.test(urlOf(given)?.protocol ?? '')) return given;
    return refuse(
      'Give an address such as redis://:password@10.0.0.5:6379, with any # / ? in the password percent-encoded.',
    );
  },
};

export const addresses: SettingKind<readonly string[]> = {
  placeholder: 'addresses',
  isList: true,
  parse(given) {
    const ranges = given.split(/[\s,]+/).filter(Boolean);
    for (const range of ranges) parseRange(range);
    return ranges;
  },
};
