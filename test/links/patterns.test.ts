import assert from 'node:assert/strict';
import { readlinkSync, rmSync } from 'node:fs';
import { machine } from 'node:os';
import { relative } from 'node:path';
import { manifest, snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const run = (box, command, ...args) => box.cli(command, '--manifest', 'dotfiles', ...args);

function repository(box, links, names = []) {
  for (const name of names) box.write(`dotfiles/${name}`, `${name}\n`);
  manifest(box, `links: [${links}]`);
}

/** Syncs, sees that this settles, and gives the source of each listed path. */
function synced(box, env = {}) {
  run(box, 'sync', '--prune', env).exits(0).quiet();
  assert.equal(run(box, 'sync', '--json', env).exits(0).json.id, null);
  run(box, 'diff', env).exits(0);
  const { links } = run(box, 'status', '--json', env).exits(0).json;
  return Object.fromEntries(
    links.map(({ path, target }) => [relative(box.home, path), relative(box.path('dotfiles'), target)]),
  );
}

scenario("a pattern's packages get stow's defaults, and a named source does not", (box) => {
  const files = ['a/.a', 'a/README.md', 'a/LICENSE', 'a/.a~', 'b/.b', '.hidden/h', 'built/x', 'loose'];
  box.write('dotfiles/.gitignore', 'built/\n');
  repository(box, '{source: "*", to: ~, each: true, ignore: "!LICENSE"}', files);
  assert.deepEqual(synced(box), { '.a': 'a/.a', '.b': 'b/.b', LICENSE: 'a/LICENSE' });
  repository(box, '{source: a, to: ~, each: true}');
  assert.deepEqual(Object.keys(synced(box)), ['.a', '.a~', 'LICENSE', 'README.md']);
});

scenario('without each, the matches go whole into a folder', (box) => {
  const links =
    '{source: "config/*", to: ~/.config/, ignore: "*.md"}, {source: "*", to: ~, dots: implied, ignore: /config}';
  repository(box, links, ['config/foot/ini', 'config/a.toml', 'config/notes.md', 'vim/rc']);
  assert.deepEqual(synced(box), { '.config/a.toml': 'config/a.toml', '.config/foot': 'config/foot', '.vim': 'vim' });
});

scenario('a name with a star in it is no pattern', (box) => {
  repository(box, '{source: "a*", to: ~/star}, {source: "d*/*", to: ~/in/}', ['a*', 'ab', 'd*/x', 'de/y']);
  assert.deepEqual(synced(box), { star: 'a*', 'in/x': 'd*/x' });
});

scenario('dots renames folders too, and never makes .. of a name', (box) => {
  const files = ['m/dot-config/dot-a', 'm/dot-', 'm/dot-./x', 'm/a-dot-b', 'i/vim/.keep', 'i/.editorconfig'];
  repository(box, '{source: m, to: ~, each: true, dots: marked}, {source: i, to: ~, each: true, dots: implied}', files);
  assert.deepEqual(Object.keys(synced(box)).sort(), ['.config/.a', '.vim/.keep', 'a-dot-b', 'dot-', 'dot-./x']);
});

scenario('an overlay wins file by file, and gives the place back', (box) => {
  for (const name of ['base/a', 'base/b', 'work/a', 'desk']) box.write(`dotfiles/${name}`, name);
  manifest(
    box,
    `links: [{source: base, to: ~, each: true}]
groups: {work: {when: work, links: [{source: desk, to: ~/a, when: desk}, {source: work, to: ~, each: true}]}}`,
  );
  for (const [ENVSHIM_TAGS, a] of [
    ['', 'base/a'],
    ['work', 'work/a'],
    ['work desk', 'desk'],
    ['desk', 'base/a'],
  ]) {
    assert.deepEqual(synced(box, { ENVSHIM_TAGS }), { a, b: 'base/b' });
    assert.equal(box.read('a'), a);
  }
});

scenario('when knows the system, and what must not hold', (box) => {
  const holding = ['linux', machine(), '"!x"', 'x, work, "!y"'];
  const failing = ['', '"!work"', 'linux, "!work"', 'x, "!y"', '"!x", "!linux"'];
  repository(
    box,
    [...holding, ...failing].map((when, at) => `{source: f, to: ~/${at}, when: [${when}]}`),
    ['f'],
  );
  assert.deepEqual(Object.keys(synced(box, { ENVSHIM_TAGS: 'work' })), Object.keys(holding));
});

scenario('an optional source that is missing overlays nothing', (box) => {
  const optional =
    '{source: own, to: ~/a, when: linux, optional: true}, {source: "no*", to: ~, each: true, optional: true}';
  repository(box, `{source: a, to: ~/a}, ${optional}`, ['a']);
  assert.deepEqual(synced(box), { a: 'a' });
  box.write('dotfiles/own', '');
  assert.deepEqual(synced(box), { a: 'own' });
  rmSync(box.path('dotfiles/own'));
  assert.deepEqual(synced(box), { a: 'a' });
});

scenario('beside passes over ignored folders, links to folders and its own aliases', (box) => {
  box.write('dotfiles/.gitignore', 'node_modules\nB.md\n');
  repository(box, '{source: "**/*.md", beside: [B.md, C.md]}', ['A.md', 'x/y/A.md', 'node_modules/m/A.md']);
  box.link('dotfiles/x/up', '..');
  const aliases = ['B.md', 'C.md', 'x/y/B.md', 'x/y/C.md'].map((name) => `dotfiles/${name}`);
  assert.deepEqual(Object.keys(synced(box)), aliases);
  for (const alias of aliases) assert.equal(readlinkSync(box.path(alias)), 'A.md');
});

scenario('a mistake is named with its line, and nothing changes', (box) => {
  repository(box, '', ['p/a', 'q/a', 'bad/a']);
  box.write('dotfiles/bad/.stow-local-ignore', '# a list\r\n*.bak\r\n');
  for (const [entry, message] of Object.entries({
    'source: p': /"to" is missing/,
    'source: "no*", to: ~, each: true': /no\* does not exist/,
    'source: "*/a", to: ~/a': /3 sources match/,
    'source: "*/a", to: ~/in/': /two sources/,
    'source: bad, to: ~, each: true': /\.stow-local-ignore:2: cannot read \*\.bak/,
    'source: p, to: ~/p, dots: marked': /can rename nothing/,
    'source: p, to: ~/p, dots: yes': /marked or implied/,
    'source: p, beside: r, each: true': /take "each" out/,
    'source: p/a, beside: ..': /takes names/,
    'source: p/a, to: ~/a, mode: 600': /only a copy/,
    'source: p/a, to: ~/a, as: copy, mode: 800': /octal/,
    'source: p/a, to: ~/a, as: link, through: cat': /makes a copy/,
    'source: p/a, to: ~/a, when: [linux, !work ]': /write "!work", in quotes/,
  })) {
    manifest(box, `links:\n  - {source: q, to: ~/q}\n  - {${entry}}`);
    const before = snapshot(box.path('dotfiles'));
    const { err } = run(box, 'sync').exits(1);
    assert.match(err, /manifest\.yaml:4: /);
    assert.match(err, message);
    assert.deepEqual([box.exists('q'), snapshot(box.path('dotfiles'))], [false, before]);
  }
});

scenario('adopt names a file as its entry would have it, and lists nothing', (box) => {
  for (const [links, existing, path, source] of [
    ['{source: "*", to: ~, each: true, dots: marked}', ['a/dot-a/rc', 'b/dot-b'], '.a/.new', 'a/dot-a/dot-new'],
    ['{source: "*", to: ~, each: true, dots: marked}', ['c/.c/rc'], '.c/new', 'c/.c/new'],
    ['{source: i, to: ~, each: true, dots: implied}', ['i/one'], '.vim/rc', 'i/vim/rc'],
    ['{source: "config/*", to: ~/.config/}', ['config/x'], '.config/foot', 'config/foot'],
  ]) {
    repository(box, links, existing);
    synced(box);
    box.write(path.endsWith('foot') ? `${path}/ini` : path, 'mine');
    const listed = box.read('dotfiles/manifest.yaml');
    run(box, 'adopt', path).exits(0);
    assert.equal(synced(box)[path], source);
    assert.equal(box.read('dotfiles/manifest.yaml'), listed);
  }
});

scenario('adopt makes no source that a pattern or a command would take for its own', (box) => {
  box.write('.app/rc', 'mine');
  for (const [links, message] of Object.entries({
    '{source: "*", to: ~/elsewhere, each: true}': /a second time/,
    '{source: p, to: ~, each: true, through: cat}': /cannot reverse/,
  })) {
    repository(box, links, ['p/a']);
    assert.match(run(box, 'adopt', '.app/rc').exits(1).err, message);
    assert.deepEqual(
      [box.read('.app/rc'), box.exists('dotfiles/app'), box.exists('dotfiles/p/.app')],
      ['mine', false, false],
    );
  }
});
