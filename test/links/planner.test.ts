import assert from 'node:assert/strict';
import { lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { manifest, snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const BACKUP = ['--on-conflict', 'backup'];

function sync(box, links, ...flags) {
  return box.cli('sync', '--manifest', manifest(box, `links: [${links}]`), ...flags);
}

/** Everything but the manifest, which the tests rewrite. */
function everything(box, folder = box.home) {
  manifest(box, '');
  return snapshot(folder);
}

scenario('a folder link becomes file links and back, in one sync each and without a conflict', (box) => {
  box.write('dotfiles/nvim/lua/init', '1');
  box.write('.local/keep', '');
  const before = everything(box);
  const [folder, file] = ['{source: nvim, to: ~/nvim}', '{source: nvim/lua/init, to: ~/nvim/lua/init}'];
  for (const links of [folder, file, folder]) {
    sync(box, links).exits(0);
    assert.deepEqual(
      [box.read('nvim/lua/init'), lstatSync(box.path('nvim')).isSymbolicLink()],
      ['1', links === folder],
    );
    assert.equal(sync(box, links, '--prune', '--json').json.id, null);
  }
  for (const _ of [1, 2, 3]) box.cli('restore').exits(0);
  assert.deepEqual(everything(box), before);
});

scenario('a link inside a linked folder unfolds that folder, and stays out of the repository', (box) => {
  for (const name of ['nvim/init', 'nvim/other', 'work/init']) box.write(`dotfiles/${name}`, name);
  const before = everything(box, box.path('dotfiles'));
  sync(box, '{source: nvim, to: ~/nvim}').exits(0);
  sync(box, '{source: nvim, to: ~/nvim}, {source: work/init, to: ~/nvim/init}', '--prune').exits(0);
  assert.deepEqual([box.read('nvim/init'), box.read('nvim/other')], ['work/init', 'nvim/other']);
  assert.deepEqual(everything(box, box.path('dotfiles')), before);
});

scenario('a run that a later one builds on is not restored, and that one is named', (box) => {
  box.write('dotfiles/nvim/init', 'repository');
  box.write('nvim/init', 'original');
  sync(box, '{source: nvim/init, to: ~/nvim/init}', ...BACKUP).exits(0);
  sync(box, '{source: nvim, to: ~/nvim}', ...BACKUP).exits(0);
  box
    .cli('restore', '1')
    .exits(1)
    .warns(/run 2 .* builds on run 1.*envshim restore 2/);
  for (const id of ['2', '1']) box.cli('restore', id).exits(0);
  assert.equal(box.read('nvim/init'), 'original');
});

scenario('prune brings back what a link had replaced, also after that link became a folder', (box) => {
  box.write('dotfiles/nvim/init', 'repository');
  box.write('nvim/init', 'original', 0o600);
  box.write('.local/keep', '');
  const before = everything(box);
  sync(box, '{source: nvim, to: ~/nvim}', ...BACKUP).exits(0);
  sync(box, '{source: nvim/init, to: ~/nvim/init}', '--prune').exits(0);
  sync(box, '', '--prune')
    .exits(0)
    .says(/put back ~\/nvim/);
  assert.deepEqual(everything(box), before);
});

scenario("an abort names every conflict, another manifest's link among them", (box) => {
  box.cli('sync', '--manifest', box.write('other/m.yaml', 'version: 1\nlinks: [{source: ., to: ~/b}]')).exits(0);
  box.write('a', '');
  sync(box, '{source: ., to: [~/a, ~/b/inner, ~/c]}')
    .exits(1)
    .warns(/~\/a and ~\/b are in the way/);
  assert.deepEqual([box.exists('c'), box.exists('other/inner')], [false, false]);
});

scenario('a repository that has moved takes over its links, and can prune them', (box) => {
  box.write('dotfiles/f', '1');
  sync(box, '{source: f, to: [~/a, ~/b]}').exits(0);
  manifest(box, 'links: [{source: f, to: ~/a}]');
  box.run(['mv', 'dotfiles', 'moved']);
  box.cli('sync', '--prune', '--manifest', 'moved/manifest.yaml').exits(0);
  assert.deepEqual([readlinkSync(box.path('a')), box.exists('b')], [box.path('moved/f'), false]);
});

scenario('~/.ssh is created private', (box) => {
  sync(box, '{source: ., to: ~/.ssh/config.d/mine}').exits(0);
  assert.equal(lstatSync(box.path('.ssh')).mode & 0o777, 0o700);
});

scenario('restore says what it could not undo', (box) => {
  box.write('a', 'original');
  const [backup] = sync(box, '{source: ., to: ~/a}', ...BACKUP, '--json').json.changes;
  box.run(['rm', backup.to]);
  box.cli('restore').says(/skip +~\/a .*is gone/, /except for what is skipped/);
});

scenario("stow's folded link is split where another package needs the folder, and its other files stay", (box) => {
  for (const name of ['nvim/.conf/nvim/init', 'nvim/.conf/foot/f', 'git/.conf/git/ignore'])
    box.write(`dotfiles/${name}`, name);
  box.link('.conf', 'dotfiles/nvim/.conf');
  const before = everything(box, box.path('dotfiles'));
  const links = '{source: nvim/.conf/nvim/init, to: ~/.conf/nvim/init, as: copy}, {source: git, to: ~, each: true}';
  sync(box, links, '--prune').exits(0);
  assert.equal(sync(box, links, '--prune', '--json').json.id, null);
  for (const name of ['nvim/init', 'foot/f', 'git/ignore']) assert.ok(box.read(`.conf/${name}`).endsWith(name));
  assert.ok(lstatSync(box.path('.conf/nvim/init')).isFile());
  assert.deepEqual(everything(box, box.path('dotfiles')), before);
  box.cli('restore').exits(0);
  assert.equal(readlinkSync(box.path('.conf')), 'dotfiles/nvim/.conf');
});

scenario('a file or a dangling link where a folder is needed is a conflict like any other', (box) => {
  box.write('a', 'mine');
  box.link('b', 'nowhere');
  const links = '{source: ., to: [~/a/x, ~/b/x]}';
  sync(box, links)
    .exits(1)
    .warns(/~\/a and ~\/b are in the way/);
  sync(box, links, ...BACKUP).exits(0);
  sync(box, links, '--clean').exits(0);
  assert.deepEqual([box.read('a'), readlinkSync(box.path('b'))], ['mine', 'nowhere']);
});

scenario('clean works after a move, and names a backup that it leaves', (box) => {
  box.write('dotfiles/f', 'source');
  for (const content of ['original', 'edited']) {
    box.write('c', content);
    sync(box, '{source: f, to: ~/c, as: copy}', ...BACKUP).exits(0);
  }
  box.run(['mv', 'dotfiles', 'moved']);
  const { out } = box
    .cli('sync', '--clean', '--manifest', 'moved')
    .says(/put back ~\/c/, /backup-1.* \(an older backup of ~\/c\)/);
  assert.doesNotMatch(out, /edited in place/);
});

scenario('an adoption is not undone while the file is gone from its place in the repository', (box) => {
  sync(box, '').exits(0);
  box.cli('adopt', box.write('.vimrc', 'mine'), '--manifest', 'dotfiles').exits(0);
  box.run(['mv', 'dotfiles', 'moved']);
  box
    .cli('restore')
    .exits(1)
    .warns(/is gone.*nothing was changed/);
  assert.deepEqual([box.exists('.vimrc'), box.exists('dotfiles')], [true, false]);
});

scenario("stow's links are recorded and left as they are, until they are pruned or cleaned", (box) => {
  for (const name of ['a', 'b', 'app/rc']) box.write(`dotfiles/package/${name}`, name);
  for (const name of ['a', 'b', 'app']) box.link(name, `dotfiles/package/${name}`);
  box.write('.local/keep', '');
  const before = everything(box);
  const all = '{source: package, to: ~, each: true}';
  sync(box, all).exits(0);
  box.cli('restore').exits(0);
  assert.equal(sync(box, all, '--prune', '--json').json.id, 2);
  assert.equal(sync(box, all, '--prune', '--json').json.id, null);
  assert.deepEqual(everything(box), before);
  sync(box, '{source: package, to: ~, each: true, ignore: [b]}', '--prune').exits(0);
  assert.deepEqual(
    ['a', 'b', 'app/rc'].map((name) => box.exists(name)),
    [true, false, true],
  );
  sync(box, all, '--clean').exits(0);
  assert.deepEqual(
    ['a', 'app', 'dotfiles/package/app/rc'].map((name) => box.exists(name)),
    [false, false, true],
  );
});

scenario("a file that equals its source becomes a copy, with the source's mode", (box) => {
  for (const [name, mode] of Object.entries({ 'dotfiles/f': 0o600, a: 0o600, b: 0o644 })) box.write(name, 'same', mode);
  const links = '{source: f, to: [~/a, ~/b], as: copy}';
  box.cli('status', '--manifest', manifest(box, `links: [${links}]`)).exits(1);
  sync(box, links).exits(0);
  assert.equal(lstatSync(box.path('b')).mode & 0o777, 0o600);
  box.write('dotfiles/f', 'new');
  sync(box, links).exits(0);
  assert.equal(box.read('a'), 'new');
});

for (const sign of ['.git', '../ in a source'])
  scenario(`a manifest in a subfolder spares the whole repository, known by ${sign}`, (box) => {
    for (const name of ['nvim/init', 'sub/local', sign === '.git' ? '.git/HEAD' : 'local'])
      box.write(`dotfiles/${name}`, '');
    box.link('nvim', 'dotfiles/nvim');
    const links = `[{source: ${sign === '.git' ? '' : '../'}local, to: ~/nvim/local}]`;
    const chosen = ['--manifest', box.write('dotfiles/sub/manifest.yaml', `version: 1\nlinks: ${links}`)];
    box
      .cli('adopt', 'nvim/init', ...chosen)
      .exits(1)
      .warns(/in the repository already/);
    box.cli('sync', ...chosen).exits(0);
    assert.deepEqual(
      [readdirSync(box.path('dotfiles/nvim')), readdirSync(box.path('nvim'))],
      [['init'], ['init', 'local']],
    );
  });

scenario('restore puts nothing back through a folder link that has come since', (box) => {
  box.write('dotfiles/nvim/init', '');
  sync(box, '{source: nvim/init, to: ~/nvim/old}').exits(0);
  sync(box, '', '--prune').exits(0);
  box.link('nvim', 'dotfiles/nvim');
  box
    .cli('restore')
    .exits(1)
    .warns(/~\/nvim has become a link into the repository/);
  assert.deepEqual(readdirSync(box.path('dotfiles/nvim')), ['init']);
});

scenario('a group prunes only its own links, also one that it took over from another', (box) => {
  const run = (one, two, ...words) => {
    const links = (names) => `{links: [${[...names].map((name) => `{source: ., to: ~/${name}}`)}]}`;
    box.cli('sync', '--manifest', manifest(box, `groups: {one: ${links(one)}, two: ${links(two)}}`), ...words).exits(0);
    return [...'abc'].filter((name) => box.exists(name)).join('');
  };
  run('a', 'bc');
  run('ab', 'c');
  assert.equal(run('', '', 'one', '--prune'), 'c');
});

scenario('a folder with a closing slash replaces a folder of its own name, and none of other files', (box) => {
  for (const name of ['dotfiles/nvim/init', 'dotfiles/config/a', '.config/nvim/old', 'projects/a']) box.write(name, '');
  for (const link of ['nvim, to: ~/.config/', 'config, to: ~/.config/', 'nvim, to: ~/projects/'])
    sync(box, `{source: ${link}}`, ...BACKUP)
      .exits(1)
      .warns(/manifest.yaml:2.*for other files too/);
  sync(box, '{source: nvim, to: ~/.config/nvim/}', ...BACKUP).exits(0);
  assert.ok(box.exists('.config/nvim/init'));
});

for (const as of ['link', 'copy'])
  scenario(`sync says when a ${as} takes the hook away, and keeps it once setup has put it back`, (box) => {
    box.write('dotfiles/bashrc', '# mine\n');
    const links = `{source: bashrc, to: ~/.bashrc, as: ${as}}`;
    const setup = () => box.cli('setup', 'shell', '--yes', { SHELL: '/bin/bash' }).exits(0);
    setup();
    sync(box, links, ...BACKUP)
      .exits(0)
      .says(/hook is gone from ~\/.bashrc/);
    setup();
    assert.equal(sync(box, links, '--json').exits(0).json.id, null);
    assert.match(box.read('.bashrc'), /added by envshim setup/);
  });

scenario('a shim never lands in the repository through a folder link', (box) => {
  box.write('dotfiles/scripts/mine', '');
  box.link('scripts', 'dotfiles/scripts');
  const run = (links) =>
    box.cli('sync', '--manifest', manifest(box, `shims: [{name: app, dir: ~/scripts}]\nlinks: [${links}]`));
  run('{source: scripts, to: ~/scripts}')
    .exits(1)
    .warns(/would land in the repository/);
  run('').exits(0);
  assert.deepEqual(
    [readdirSync(box.path('dotfiles/scripts')), readdirSync(box.path('scripts'))],
    [['mine'], ['app', 'mine']],
  );
});
