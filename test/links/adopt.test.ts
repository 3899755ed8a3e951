import assert from 'node:assert/strict';
import { chmodSync, mkdtempSync, readFileSync, readlinkSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { manifest, savedForms, snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const REPOSITORY = ['--manifest', 'dotfiles/manifest.yaml'];
const adopt = (box, ...args) => box.cli('adopt', ...REPOSITORY, ...args);
const sync = (box, ...args) => box.cli('sync', ...REPOSITORY, ...args);
const filesOf = (box) => Object.entries(snapshot(box.home)).filter(([name]) => name !== '.local');

/** Adopts, lets `inspect` look, and checks what holds for every adoption. */
function adoptAndRestore(box, args, inspect, flags = REPOSITORY) {
  const before = filesOf(box);
  const planned = box.cli('adopt', ...flags, ...args, '--dry-run', '--json').exits(0).json.changes;
  assert.deepEqual(filesOf(box), before);
  assert.deepEqual(box.cli('adopt', ...flags, ...args, '--json').exits(0).json.changes, planned);
  inspect();
  box.cli('status', ...flags).exits(0);
  assert.equal(box.cli('sync', ...flags, '--json').exits(0).json.id, null);
  box.cli('restore').exits(0);
  assert.deepEqual(filesOf(box), before);
}

scenario('adopt moves files and folders to free places, links them back and lists them', (box) => {
  manifest(box, '# mine\n');
  box.write('dotfiles/vimrc', 'taken');
  const paths = ['.vimrc', '.config/nvim', '$odd: #name', '.env', '.ssh/config'];
  for (const path of paths.with(1, '.config/nvim/init')) box.write(path, path, 0o600);
  chmodSync(box.path('.ssh'), 0o700);
  adoptAndRestore(box, [...paths, '.config/nvim/init'], () => {
    assert.deepEqual(
      paths.map((path) => readlinkSync(box.path(path))),
      ['vimrc-2', 'config/nvim', '$odd: #name', 'env-2', 'ssh/config'].map((name) => box.path(`dotfiles/${name}`)),
    );
    assert.deepEqual(
      ['vimrc-2', 'ssh'].map((name) => statSync(box.path(`dotfiles/${name}`)).mode & 0o777),
      [0o600, 0o700],
    );
    assert.match(box.read('dotfiles/manifest.yaml'), /to: ~\/\.vimrc\n/);
    assert.match(box.read('dotfiles/manifest.yaml'), /# mine/);
  });
});

scenario("adopt keeps the manifest's encoding and line ends", (box) => {
  box.write('a', 'a');
  const added = savedForms('version: 1 # é\nlinks:\n  - source: a\n    to: ~/a\n');
  for (const [form, content] of Object.entries(savedForms('version: 1 # é\n'))) {
    if (form === 'no last newline') continue;
    const path = box.write('dotfiles/manifest.yaml', content);
    adoptAndRestore(box, ['a'], () => assert.deepEqual(readFileSync(path), Buffer.from(added[form]), form));
  }
});

scenario('adopt crosses file systems', (box, t) => {
  const repository = mkdtempSync('/dev/shm/envshim-test-');
  box.atEnd(() => rmSync(repository, { recursive: true }));
  if (statSync(repository).dev === statSync(box.home).dev) return t.skip('needs a second file system');
  writeFileSync(`${repository}/manifest.yaml`, 'version: 1\n');
  box.write('tools/deep/run', 'code', 0o750);
  box.link('tools/alias', 'deep/run');
  const [content, empty] = [snapshot(box.path('tools')), snapshot(repository)];
  const flags = ['--manifest', `${repository}/manifest.yaml`];
  adoptAndRestore(box, ['tools'], () => assert.deepEqual(snapshot(`${repository}/tools`), content), flags);
  assert.deepEqual(snapshot(repository), empty);
});

scenario('what an each entry covers goes into its tree, and only what it ignores is listed', (box) => {
  const text = box.read(manifest(box, 'links:\n  - {source: home, to: "~", each: true, ignore: ["*.md"]}\n'));
  box.write('dotfiles/home/.app/old', 'old');
  sync(box).exits(0);
  for (const path of ['.vimrc', '.app/new', '.app/notes.md']) box.write(path, path);
  adoptAndRestore(box, ['.vimrc', '.app'], () => {
    for (const path of ['.vimrc', '.app/new'])
      assert.equal(readlinkSync(box.path(path)), box.path(`dotfiles/home/${path}`));
    assert.ok(!box.exists('dotfiles/home/.app/notes.md'));
    assert.equal(box.read('dotfiles/manifest.yaml'), text);
  });
  adoptAndRestore(box, ['.app/notes.md'], () => assert.match(box.read('dotfiles/manifest.yaml'), /~\/.app\/notes.md/));
});

for (const as of ['link', 'copy', 'hardlink'])
  scenario(`adopt takes back a file that replaced a ${as}`, (box) => {
    box.write('dotfiles/f', 'old');
    manifest(box, `links: [{source: f, to: ~/a, as: ${as}}, {source: f, to: ~/b, as: copy}]`);
    sync(box).exits(0);
    rmSync(box.path('a'));
    box.write('a', 'new');
    adoptAndRestore(box, as === 'link' ? ['a', '--yes'] : ['a'], () =>
      assert.deepEqual([box.read('dotfiles/f'), box.read('a'), box.read('b')], ['new', 'new', 'new']),
    );
  });

scenario('adopt does not take a copy over a newer source unasked', (box) => {
  box.write('dotfiles/f', 'old');
  manifest(box, 'links: [{source: f, to: ~/a, as: copy}]');
  sync(box).exits(0);
  box.write('dotfiles/f', 'pulled');
  adopt(box, 'a')
    .exits(1)
    .warns(/has no edits/);
  box.write('a', 'edited');
  adopt(box, 'a')
    .exits(1)
    .warns(/both .* have changed/);
  adoptAndRestore(box, ['a', '--yes'], () => assert.equal(box.read('dotfiles/f'), 'edited'));
});

scenario('one path that cannot be adopted stops the whole run', (box) => {
  box.write('dotfiles/f', '');
  box.write('good', '');
  manifest(box, 'links: [{source: f, to: ~/app/f}]');
  sync(box).exits(0);
  box.link('relative/link', '../good');
  box.run(['mkfifo', 'pipe']).exits(0);
  const before = snapshot(box.home);
  for (const [path, reason] of Object.entries({
    absent: /does not exist/,
    'app/f': /already a link into the repository/,
    app: /holds ~\/app\/f/,
    dotfiles: /is the repository/,
    'dotfiles/f': /in the repository already/,
    '.': /holds the repository/,
    '.local': /holds envshim's own/,
    pipe: /socket, pipe or device/,
    relative: /the move would break/,
  }))
    adopt(box, 'good', path).exits(1).warns(reason);
  assert.deepEqual(snapshot(box.home), before);
});

scenario('a copy that setup has hooked has no edits, and spares a source that has changed', (box) => {
  box.write('dotfiles/bashrc', 'alias a=b\n');
  manifest(box, 'links: [{source: bashrc, to: ~/.bashrc, as: copy}]\n');
  sync(box).exits(0);
  box.cli('setup', 'shell', '--yes', { SHELL: '/bin/bash' }).exits(0);
  assert.equal(box.cli('status', '--json').json.links[0].state, 'ok');
  box.write('dotfiles/bashrc', 'alias c=d\n');
  adopt(box, '.bashrc')
    .exits(1)
    .warns(/has no edits/);
  assert.equal(box.read('dotfiles/bashrc'), 'alias c=d\n');
});

scenario("a file in a link's way replaces the source only with --yes, even if the link was there first", (box) => {
  box.write('dotfiles/a', 'first');
  manifest(box, 'links: [{source: a, to: ~/.a}]\n');
  sync(box).exits(0);
  rmSync(box.path('.a'));
  box.write('.a', 'edited');
  adopt(box, '.a')
    .exits(1)
    .warns(/not known to be a copy/);
  assert.equal(box.read('dotfiles/a'), 'first');
  adoptAndRestore(box, ['.a', '--yes'], () => assert.equal(box.read('dotfiles/a'), 'edited'));
});

scenario('restore takes an adoption out of a manifest that has been edited since', (box) => {
  box.write('.w', 'mine');
  box.write('dotfiles/a', 'a');
  const path = manifest(box, 'links:\n  - {source: a, to: ~/a}\n');
  const before = box.read(path);
  adopt(box, '.w').exits(0);
  box.write(path, `# note\n${box.read(path)}`);
  box
    .cli('restore')
    .exits(0)
    .says(/is undone\./);
  assert.deepEqual([box.read(path), box.read('.w')], [`# note\n${before}`, 'mine']);
  sync(box).exits(0);
});

scenario('a new file in a linked folder that became a real one joins that source', (box) => {
  box.write('dotfiles/nvim/init', 'init');
  box.write('dotfiles/local', 'local');
  const text = box.read(manifest(box, 'links: [{source: nvim, to: ~/nvim}, {source: local, to: ~/nvim/local}]\n'));
  sync(box).exits(0);
  box.write('nvim/new', 'new');
  adoptAndRestore(box, ['nvim/new'], () => {
    assert.equal(readlinkSync(box.path('nvim/new')), box.path('dotfiles/nvim/new'));
    assert.equal(box.read('dotfiles/manifest.yaml'), text);
  });
});

scenario('restore brings a folder back from another file system as it is today', (box) => {
  const repository = mkdtempSync('/dev/shm/envshim-test-');
  try {
    box.write('app/rc', 'first', 0o600);
    box.cli('adopt', 'app', '--manifest', repository).exits(0);
    writeFileSync(box.path('app/rc'), 'edited');
    box.write('app/new/file', 'added');
    const today = snapshot(box.path('app'));
    box.cli('restore').exits(0);
    assert.deepEqual([snapshot(box.path('app')), snapshot(repository)], [today, {}]);
  } finally {
    rmSync(repository, { recursive: true });
  }
});
