import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import fc from 'fast-check';
import { snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const { STOW_SEED = '2026', STOW_TREES = '25' } = process.env;

const FOLDERS = ['.config', 'app', 'a b', 'cache', 'CVS', 'notes'];
const FILES = [
  'rc',
  '.rc',
  'dot-rc',
  'a-dot-b',
  'dot-',
  'é',
  '-x',
  'a*',
  'a.bak',
  'bak',
  'rc~',
  '#rc#',
  '.#rc',
  'a,v',
  '1.log',
  'README.md',
  'LICENSE',
  'COPYING',
  'COPYING.md',
  '.cvsignore',
];
const RULES = String.raw`.+\.bak   # backups
^/notes
(cache|app)
app/rc
^/\.local/[^/]*rc
dot-local/\.config
/cache
^/\.config/[^/]*rc$
\#.*\#
  dot-.*
\.rc
\A[[:digit:]]+\.log\z
(?i)readme.*
a b
# a comment`.split('\n');

const packageOf = (folders) =>
  fc.record({
    files: fc.array(
      fc.record({
        way: fc.array(fc.constantFrom(...folders), { maxLength: 3 }),
        name: fc.constantFrom(...FILES),
        linkTo: fc.option(fc.constantFrom('nowhere', 'app', '../outside'), { freq: 2 }),
      }),
      { minLength: 1, maxLength: 25, size: 'max' },
    ),
    rules: fc.option(fc.subarray(RULES), { freq: 3 }),
    ending: fc.constantFrom('\n', '\r\n'),
  });

scenario(
  'random packages get the links that stow gives them',
  (box) => {
    // Before 2.4, stow fails on a folder that is marked.
    const isOld = /version 2\.[0-3]\./.test(box.run(['stow', '--version']).out);
    const packages = fc.array(packageOf(isOld ? FOLDERS : [...FOLDERS, 'dot-local']), { minLength: 1, maxLength: 4 });
    const trees = fc.sample(fc.tuple(packages, fc.boolean()), { seed: Number(STOW_SEED), numRuns: Number(STOW_TREES) });
    let compared = 0;
    for (const [index, [tree, isMarked]] of trees.entries()) {
      const [repository, ours, stowed] = ['repository', 'ours', 'stowed'].map((name) => box.path(`${index}/${name}`));
      const names = writePackages(box, repository, tree);
      for (const folder of [ours, stowed]) mkdirSync(folder);
      box
        .run(['stow', '--no-folding', ...(isMarked ? ['--dotfiles'] : []), '-d', repository, '-t', stowed, ...names])
        .exits(0);
      const before = snapshot(stowed);

      const link = { source: '*', to: [ours, stowed], each: true, ...(isMarked && { dots: 'marked' }) };
      const manifest = box.write(join(repository, 'manifest.yaml'), JSON.stringify({ version: 1, links: [link] }));
      box.cli('sync', '--manifest', manifest).exits(0);
      assert.deepEqual(linksIn(ours), linksIn(stowed));
      assert.deepEqual(snapshot(stowed), before);
      compared += linksIn(ours).length;
    }
    assert.ok(compared > trees.length, `only ${compared} links were compared`);
  },
  { requires: ['stow'] },
);

/** The packages share folders, and no file. */
function writePackages(box, repository, packages) {
  const taken = new Set();
  return packages.map(({ files, rules, ending }, index) => {
    const folder = join(repository, `package${index}`);
    mkdirSync(folder, { recursive: true });
    if (rules) box.write(join(folder, '.stow-local-ignore'), rules.join(ending));
    for (const { way, name, linkTo } of files) {
      const place = join(...way, name.replace('dot-', '.'));
      if (taken.has(place)) continue;
      taken.add(place);
      if (linkTo) box.link(join(folder, ...way, name), linkTo);
      else box.write(join(folder, ...way, name), '');
    }
    return `package${index}`;
  });
}

function linksIn(folder, below = '') {
  return readdirSync(join(folder, below), { withFileTypes: true }).flatMap((entry) => {
    const name = join(below, entry.name);
    if (entry.isDirectory()) return linksIn(folder, name);
    return `${name} -> ${resolve(folder, dirname(name), readlinkSync(join(folder, name)))}`;
  });
}
