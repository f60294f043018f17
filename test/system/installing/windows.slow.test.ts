// What goes wrong on Windows, brought about on any system.
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratch } from '../../support/media.ts';

const MAIN = resolve('dist/cli/main.js');

test('where libsql cannot be loaded, doctor does its other checks, and no command ends in a stack trace', async () => {
  const folder = scratch();
  const preload = join(folder, 'no-native-code.cjs');
  const failure = "Object.assign(new Error('The module could not be found.'), { code: 'ERR_DLOPEN_FAILED' })";
  writeFileSync(preload, `process.dlopen = () => { throw ${failure}; };`);
  const flags = ['--data', join(folder, 'data'), '--host', '127.0.0.1', '--port', '0', '--rtmp-port', '0'];
  const evensong = (command) => execa(process.execPath, ['-r', preload, MAIN, command, ...flags], { reject: false });
  const [doctor, serve] = await Promise.all(['doctor', 'serve'].map(evensong));
  expect(doctor).toMatchObject({ exitCode: 1, stderr: '' });
  expect(doctor.stdout).toMatch(/^ok .*\nPROBLEM {2}The database library, libsql, cannot be loaded .*\nok /);
  expect(serve).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/^The database library.*$/) });
});

test('flags that npm keeps for want of a "--" stop the start, and with it they arrive', async () => {
  const cwd = scratch();
  const scripts = { start: `node "${MAIN}" serve` };
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ name: 'evensong', scripts }));
  const start = (...args) => execa('npm', ['start', '--no-update-notifier', ...args], { cwd, reject: false });
  const [kept, passed] = await Promise.all([start('--public-url', 'http://127.0.0.1'), start('--', '--help')]);
  expect(kept.stderr).toContain('npm kept --public-url for itself');
  expect(passed).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('--public-url') });
});
