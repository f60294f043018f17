import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const read = (path) => readFileSync(path, 'utf8');
const captures = (text, pattern) => [...text.matchAll(pattern)].map(([, capture]) => capture);
const pages = ['README.md', 'CONTRIBUTING.md', ...filesIn('docs').filter((path) => path.endsWith('.md'))];

/** As GitHub makes them from the headings. */
const anchorsOf = (page) =>
  captures(read(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );

const links = pages.flatMap((page) =>
  captures(read(page), /(?:\]\(|<img src=")(?!https?:)([^)"]+)/g).map((link) => {
    const [path, anchor] = link.split('#');
    return { page, target: path ? join(dirname(page), path) : page, anchor };
  }),
);

test('every link leads to a file, and to a heading that it has', () => {
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('every page and picture is linked to from another page', () => {
  const linked = new Set(links.filter(({ page, target }) => page !== target).map(({ target }) => target));
  expect(filesIn('docs').filter((path) => /\.(md|png)$/.test(path) && !linked.has(path))).toEqual([]);
});

test("what the hosts' first pages name in bold is on a screen", () => {
  const screens = filesIn('web')
    .filter((path) => /\.(tsx?|html)$/.test(path))
    .map(read)
    .join();
  const named = filesIn('docs/hosts').flatMap((page) => captures(read(page).replaceAll('\n', ' '), /\*\*(.+?)\*\*/g));
  expect(named).toContain('Go live');
  expect(named.filter((name) => !screens.includes(name))).toEqual([]);
});
