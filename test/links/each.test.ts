import assert from 'node:assert/strict';
import { lstatSync, readdirSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { manifest, snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const sync = (box, ...args) => box.cli('sync', '--manifest', 'dotfiles', ...args);

/** Each link below a folder, and the place that it names. */
function linksIn(folder, below = '') {
  return readdirSync(join(folder, below), { withFileTypes: true }).flatMap((entry) => {
    const name = join(below, entry.name);
    if (entry.isDirectory()) return linksIn(folder, name);
    return entry.isSymbolicLink() ? [[name, resolve(folder, dirname(name), readlinkSync(join(folder, name)))]] : [];
  });
}

const namesIn = (box, folder) =>
  linksIn(box.path(folder))
    .map(([name]) => name)
    .sort();

function writeAll(box, folder, names) {
  for (const name of names) box.write(join(folder, name), name);
}

scenario(
  'each makes the links that stow makes, and accepts those of stow',
  (box) => {
    const names = [
      '.rc',
      'a b/c  d ',
      '-x',
      'é/ü',
      '*/[a]?',
      '$HOME',
      '...',
      '!x',
      'back\\slash',
      'a/b/c/d',
      '.git/HEAD',
    ];
    writeAll(box, 'dotfiles/home', names);
    for (const [name, to] of Object.entries({ file: '.rc', folder: 'a', dangling: 'nowhere', repository: '..' }))
      box.link(`dotfiles/home/${name}`, to);
    for (const target of ['ours', 'stowed']) box.write(`${target}/a/mine`, '');
    box.run(['stow', '--no-folding', '-d', 'dotfiles', '-t', 'stowed', 'home']).exits(0);
    const stowed = snapshot(box.path('stowed'));

    manifest(box, 'links: [{source: home, to: [~/ours, ~/stowed], each: true}]');
    sync(box)
      .exits(0)
      .says(/^14 links are already in place/m);
    assert.deepEqual(linksIn(box.path('ours')).sort(), linksIn(box.path('stowed')).sort());
    assert.deepEqual(snapshot(box.path('stowed')), stowed);
    assert.equal(sync(box, '--json').exits(0).json.id, null);
  },
  { requires: ['stow'] },
);

scenario(
  'each leaves out what git ignores',
  (box) => {
    const folders = ['', 'cache/', 'sub/', 'sub/cache/', 'sub/deep/', 'w[1]?/cache/'];
    for (const folder of folders) writeAll(box, `dotfiles/home/${folder}`, ['a', 'a.log', 'A.LOG', 'keep.log', 'top']);
    box.write('dotfiles/.gitignore', '*.log\r\ncache/\r\n/home/top\r\n');
    box.write('dotfiles/home/sub/.gitignore', '!keep.log\n!cache/\n/a\n');
    box.write('dotfiles/home/w[1]?/.gitignore', '\ufeff!cache\n');
    box.run(['git', 'init', '-q', 'dotfiles']).exits(0);
    const tracked = box.run(['git', '-C', 'dotfiles/home', 'ls-files', '-zo', '--exclude-standard']).exits(0).out;
    manifest(box, 'links: [{source: home, to: ~/out, each: true}]');
    sync(box).exits(0);
    assert.deepEqual(namesIn(box, 'out'), tracked.split('\0').filter(Boolean).sort());
  },
  { requires: ['git'] },
);

scenario("an entry's own rules win, and a source counts though git ignores it", (box) => {
  writeAll(box, 'dotfiles/built', ['a', 'a.md', 'x/b.md', 'a.log', 'b.log']);
  box.write('dotfiles/.gitignore', 'built/\n*.log');
  manifest(box, 'links: [{source: built, to: ~/out, each: true, ignore: ["*.md", "!b.log"]}]');
  sync(box).exits(0);
  assert.deepEqual(namesIn(box, 'out'), ['a', 'b.log']);
});

scenario("the repository's own files stay in it, but the manifest goes where commands look for it", (box) => {
  writeAll(box, 'dotfiles', ['env', '.gitignore', '.gitmodules']);
  manifest(box, 'links: [{source: ., to: [~/out, ~/.config/envshim, inside], each: true}]');
  sync(box).exits(0);
  assert.deepEqual(namesIn(box, 'out'), ['env']);
  assert.deepEqual(namesIn(box, box.config), ['env', 'manifest.yaml']);
  assert.equal(readlinkSync(box.path('dotfiles/inside/env')), '../env');
  assert.equal(box.cli('sync', '--json').exits(0).json.id, null);
});

scenario('a bare ~ is the home, and an empty "to" is not', (box) => {
  box.write('dotfiles/home/.rc', 'x');
  for (const entry of ['{source: home, each: true, to}', 'source: home\n    each: true\n    to:']) {
    manifest(box, `links:\n  - ${entry}`);
    sync(box)
      .exits(1)
      .warns(/wrong value in "to"/);
  }
  manifest(box, 'links:\n  - source: home\n    to: ~\n    each: true');
  sync(box).exits(0);
  assert.equal(box.read('.rc'), 'x');
});

scenario('a faulty source gets one message, and nothing is changed or pruned', (box) => {
  box.write('dotfiles/home/a', '');
  manifest(box, 'links: [{source: home, to: ~/out, each: true, ignore: ignored}]');
  box.link('dotfiles/home/ignored', 'ignored');
  sync(box).exits(0);
  for (const destination of ['loop', '.']) {
    const loop = box.link('dotfiles/home/loop', destination);
    sync(box, '--prune')
      .exits(1)
      .warns(/manifest.yaml:2: ~\/dotfiles\/home\/loop is a link loop \(mend/);
    rmSync(loop);
  }
  writeFileSync(Buffer.from(box.path('dotfiles/home/caf\xe9'), 'latin1'), '');
  sync(box, '--prune')
    .exits(1)
    .warns(/is not UTF-8 \(rename/);
  assert.deepEqual(namesIn(box, 'out'), ['a']);
});

scenario('a copy or hard link of a folder is one of each file', (box) => {
  const source = box.write('dotfiles/tree/deep/a', 'text');
  box.link('dotfiles/tree/link', 'deep');
  manifest(box, 'links: [{source: tree, to: ~/copy, as: copy}, {source: tree, to: ~/hard, as: hardlink}]');
  sync(box).exits(0);
  assert.equal(box.read('copy/deep/a'), 'text');
  assert.equal(lstatSync(box.path('hard/deep/a')).ino, lstatSync(source).ino);
  assert.deepEqual(namesIn(box, 'copy'), ['link']);
});

scenario('a closing slash puts a file into the folder, and still names the link for a folder', (box) => {
  writeAll(box, 'dotfiles', ['file', 'folder/a']);
  manifest(box, 'links: [{source: file, to: ~/out/}, {source: folder, to: ~/out/named/}]');
  sync(box).exits(0);
  assert.deepEqual(namesIn(box, 'out'), ['file', 'named']);
});

scenario('a star matches folders, unless one is named so', (box) => {
  writeAll(box, 'out', [
    'a[1].default/x',
    'a[1]2.default/x',
    'a1.default/x',
    'a[1]file.default',
    's*/x',
    'so/x',
    '.h/x',
  ]);
  box.write('dotfiles/f', '');
  manifest(box, 'links: [{source: f, to: ["~/out/a[1]*.default/new/f", "~/out/s*/", "~/out/n*me"]}]');
  sync(box).exits(0);
  assert.deepEqual(namesIn(box, 'out'), ['a[1].default/new/f', 'a[1]2.default/new/f', 'n*me', 's*/f']);
});

scenario('a pattern that matches nothing is named, and the rest is done', (box) => {
  box.write('dotfiles/f', '');
  box.write('out/.hidden/x', '');
  manifest(box, 'links:\n  - {source: f, to: ~/out/a}\n  - {source: f, to: ~/out/*/f}');
  sync(box)
    .exits(1)
    .warns(/manifest.yaml:4: no folder matches ~\/out\/\*\/f \(create/);
  assert.deepEqual(readdirSync(box.path('out')), ['.hidden', 'a']);
});

scenario('a manifest that lies in the home makes absolute links', (box) => {
  box.write('f', '');
  box.write('manifest.yaml', 'version: 1\nlinks: [{source: f, to: g}]');
  box.cli('sync', '--manifest', '.').exits(0);
  assert.equal(readlinkSync(box.path('g')), box.path('f'));
});
