import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from '../support/machine.ts';
import { withoutBlocks } from '../support/page.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const PAGES = ['CONTRIBUTING.md', ...filesIn('docs', '.md')];
/** Its examples need servers, which this test starts. */
const TESTED_ELSEWHERE = { 'docs/dotfiles-recipes.md': 'test/links/recipes.test.ts' };

function linksIn(text) {
  const prose = withoutBlocks(text).replace(/`[^`]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: +(\S+)/gm)].map(([, inline, defined]) => inline ?? defined);
}

/** As GitHub makes them, which numbers the headings that come again. */
function anchorsIn(text) {
  const names = [...withoutBlocks(text).matchAll(/^#+ +(.*)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\(.*?\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return names.map((name, index) => {
    const earlier = names.slice(0, index).filter((other) => other === name).length;
    return earlier > 0 ? `${name}-${earlier}` : name;
  });
}

function resolves(page, link) {
  const [file, anchor] = link.split('#');
  const path = file ? join(dirname(page), file) : page;
  return existsSync(join(ROOT, path)) && (anchor === undefined || anchorsIn(read(path)).includes(anchor));
}

/** The pages of the README's table, each with its part, which only the first row of a part names. */
function listedPages() {
  let part = '';
  return [...read('README.md').matchAll(/^\|([^|]*)\| \[[^\]]+\]\(([^)]+)\) \|/gm)].map(([, cell, page]) => {
    part = cell.replace(/\W/g, '') || part;
    return { part, page };
  });
}

test('every relative link leads to a file, and to its heading', () => {
  assert.ok(resolves('docs/start.md', '../README.md#limits'));
  assert.ok(!resolves('docs/start.md', '#limits') && !resolves('docs/start.md', 'README.md'));
  const links = ['README.md', ...PAGES].flatMap((page) => linksIn(read(page)).map((link) => [page, link]));
  assert.ok(links.length > PAGES.length);
  const broken = links.filter(([page, link]) => !/^[a-z]+:/.test(link) && !resolves(page, link));
  assert.deepEqual(
    broken.map(([page, link]) => `${page}: ${link}`),
    [],
  );
});

test("the README's table lists every page once", () => {
  const listed = listedPages().map(({ page }) => page);
  const amiss = PAGES.filter((page) => listed.filter((each) => each === page).length !== 1);
  assert.deepEqual(amiss, []);
});

test('a test follows the README, the first page and every guide', () => {
  const guides = listedPages().filter(({ part }) => part === 'Guides');
  assert.notEqual(guides.length, 0);
  const untested = ['README.md', 'docs/start.md', ...guides.map(({ page }) => page)].filter((page) => {
    const file = TESTED_ELSEWHERE[page] ?? `test/manual/${basename(page, '.md').toLowerCase()}.test.ts`;
    return !existsSync(join(ROOT, file)) || !read(file).includes(page);
  });
  assert.deepEqual(untested, []);
});
