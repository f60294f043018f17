import { expect, test } from 'vitest';
import { explainLoadFailure } from '../../src/store/sqlite.ts';

test.each([
  ['win32', 'x64', 'ERR_DLOPEN_FAILED', 'Install the Microsoft Visual C++ Redistributable'],
  ['win32', 'arm64', 'MODULE_NOT_FOUND', 'needs the x64 version of Node'],
  ['win32', 'x64', 'MODULE_NOT_FOUND', 'Its build for win32 on x64 is missing'],
  ['linux', 'arm64', 'ERR_DLOPEN_FAILED', 'Update the operating system'],
])('on %s %s, %s is explained in one line', (platform, arch, code, cure) => {
  const cause = Object.assign(new Error('Not found.\r\nRequire stack:'), { code });
  const { message } = explainLoadFailure(cause, { platform, arch });
  expect(message).toContain(cure);
  expect(message).toMatch(/^.*\(Not found\.\).*$/);
});
