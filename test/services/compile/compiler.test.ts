// The scheduler, with an encoder that the test steps by hand.
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Compiler } from '../../../src/services/compile/compiler.ts';
import { FRAGMENT_FRAMES, fragmentCount } from '../../../src/services/compile/fragments.ts';

const FRAGMENT = Buffer.concat(Array(FRAGMENT_FRAMES).fill(Buffer.from('fff14c8000fffc', 'hex')));
const partOf = (key, fragments) => ({ key, frames: fragments * FRAGMENT_FRAMES });
const settle = () => new Promise(setImmediate);

function rig(workers = 2) {
  const made = [];
  const runs = new Set();
  const cache = {
    has: (key, name) => made.includes(`${key}/${name}`),
    read: async () => FRAGMENT,
    add: async (key, name) => void made.push(`${key}/${name}`),
    pin() {},
    unpin() {},
  };
  async function* encode(part, first, signal) {
    const run = { at: '', step() {}, fail() {} };
    runs.add(run);
    signal.addEventListener('abort', () => run.fail(signal.reason));
    try {
      for (let index = first; index < fragmentCount(part); index++) {
        await new Promise((step, fail) => Object.assign(run, { at: `${part.key}${index}`, step, fail }));
        yield FRAGMENT;
      }
    } finally {
      runs.delete(run);
    }
  }
  const compiler = new Compiler(cache, encode, workers);
  onTestFinished(() => compiler.close());
  const find = (at) => [...runs].find((run) => run.at === at);
  return { compiler, made, runs, find, making: () => settle().then(() => [...runs].map(({ at }) => at).sort()) };
}

const [a, b, c] = [partOf('a', 10), partOf('b', 10), partOf('c', 10)];

test('parts begin in order, and a part by itself is shared between the workers', async () => {
  const [several, one] = [rig(), rig()];
  several.compiler.hold([a, b, c]);
  one.compiler.hold([a]);
  expect([await several.making(), await one.making()]).toEqual([
    ['a0', 'b0'],
    ['a0', 'a5'],
  ]);
});

test('an edit leaves the encoders that it still needs alone', async () => {
  const { compiler, making, find } = rig();
  const before = compiler.hold([a, b]);
  await making();
  const kept = find('b0');
  compiler.hold([c, b]);
  before.release();
  expect(await making()).toEqual(['b0', 'c0']);
  expect(find('b0')).toBe(kept);
});

test('a fragment that is waited for starts at once, for all who wait, and earlier work gives way', async () => {
  const { compiler, making, find } = rig();
  compiler.hold([a, b, c]);
  const reads = [compiler.read(c, 7), compiler.read(c, 7)];
  expect(await making()).toEqual(['a0', 'b0', 'c7']);
  find('a0').step();
  expect(await making()).toEqual(['b0', 'c7']);
  find('c7').step();
  expect((await Promise.all(reads)).map(({ length }) => length)).toEqual([FRAGMENT_FRAMES, FRAGMENT_FRAMES]);
});

test('a new service goes ahead of a long one that was saved before', async () => {
  const { compiler, making, find } = rig(1);
  compiler.hold([a]);
  compiler.hold([b]);
  await making();
  find('a0').step();
  expect(await making()).toEqual(['b0']);
});

test('a reader that gives up takes its work with it', async () => {
  const { compiler, making } = rig(1);
  const stop = new AbortController();
  const read = compiler.read(a, 3, stop.signal);
  expect(await making()).toEqual(['a3']);
  stop.abort(new Error('left'));
  await expect(read).rejects.toThrow('left');
  expect(await making()).toEqual([]);
});

test('a part that fails twice fails those who wait, and no other part', async () => {
  const { compiler, making, find } = rig();
  const failure = compiler
    .hold([partOf('x', 1), partOf('y', 1)])
    .completed()
    .catch(String);
  for (const attempt of [1, 2]) await making().then(() => find('x0').fail(new Error(`attempt ${attempt}`)));
  expect([await failure, await making()]).toEqual(['Error: attempt 2', ['y0']]);
});

test('in any order of holds, reads and releases, all that is wanted is made, and nothing twice', async () => {
  const parts = [partOf('a', 1), partOf('b', 3), partOf('c', 9), partOf('d', 40)];
  const action = fc.tuple(
    fc.constantFrom('hold', 'release', 'read', 'step', 'step'),
    fc.nat(),
    fc.shuffledSubarray(parts, { minLength: 1 }),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 4 }),
      fc.array(action, { maxLength: 40, size: 'max' }),
      async (workers, actions) => {
        const { compiler, made, runs } = rig(workers);
        const [holds, reads] = [[], []];
        for (const [what, n, chosen] of actions) {
          if (what === 'hold') holds.push(compiler.hold(chosen));
          if (what === 'release') holds.splice(n % holds.length, 1)[0]?.release();
          if (what === 'read') reads.push(compiler.read(chosen[0], n % fragmentCount(chosen[0])));
          if (what === 'step') [...runs][n % runs.size]?.step();
          await settle();
          expect(runs.size).toBeLessThanOrEqual(2 * workers);
        }
        for (; runs.size > 0; await settle()) for (const run of runs) run.step();
        expect(holds.filter((hold) => hold.progress() < 1)).toEqual([]);
        await Promise.all(reads);
        expect(made).toEqual([...new Set(made)]);
      },
    ),
  );
});
