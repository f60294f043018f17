import { expect, test } from 'vitest';
import { parseYaml } from '../../../src/services/file/yaml.ts';

test.each([
  ['title:\u00a0Vespers\nitems: []', /^line 1: .*an ordinary space/],
  ['items:\n\t- kind: live', /^line 2: .*Indent with spaces/],
])('the refusal of %j says what to do', (text, message) => expect(() => parseYaml(text)).toThrow(message));
