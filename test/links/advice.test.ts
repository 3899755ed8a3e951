import assert from 'node:assert/strict';
import { readlinkSync, rmSync } from 'node:fs';
import { manifest } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const FLAG = ['--manifest', 'dot'];

function repository(box, links, files, more = '') {
  box.write('dot/manifest.yaml', `version: 1\nlinks: [${links}]\n${more}`);
  for (const file of files) box.write(`dot/${file}`, 'one\n');
}

scenario('adopt and diff find the manifest in the history, and do not guess between two', (box) => {
  repository(box, '{source: a, to: ~/a, as: copy}', ['a']);
  box.cli('sync', ...FLAG).exits(0);
  box.write('new', 'new');
  box.cli('adopt', 'new').exits(0).quiet();
  assert.equal(readlinkSync(box.path('new')), box.path('dot/new'));
  box.write('other/manifest.yaml', 'version: 1\nlinks: [{source: manifest.yaml, to: ~/b}]');
  box.cli('sync', '--manifest', 'other').exits(0);
  box.write('a', 'two\n');
  box.cli('diff', 'a').exits(1).says(/\+two/);
  box.cli('adopt', 'a').exits(0);
  assert.equal(box.read('dot/a'), 'two\n');
  box.write('newer', '');
  box
    .cli('adopt', 'newer')
    .exits(1)
    .warns(/--manifest/);
  assert.ok(!box.exists('.config/envshim/manifest.yaml'));
});

scenario('adopt takes the package with the deepest matching folder, and skips .git in one line', (box) => {
  repository(box, '{source: a, to: ~, each: true}, {source: b, to: ~, each: true}', ['a/.config/x', 'b/.config/b/x']);
  for (const file of ['.config/b/lua/y', '.config/b/.git/HEAD', '.config/b/.git/config', '.top']) box.write(file, '');
  const { changes } = box.cli('adopt', ...FLAG, '.config/b', '--json').exits(0).json;
  assert.equal(changes.filter(({ action }) => action === 'skip').length, 1);
  assert.ok(box.exists('dot/b/.config/b/lua/y'));
  box
    .cli('adopt', ...FLAG, '.top')
    .exits(1)
    .warns(/equally well.*move it/);
});

scenario('adopt warns of a private key, and of a file that git ignores', (box) => {
  repository(box, '', []);
  box.write('dot/.gitignore', '*.log\n');
  for (const file of ['.ssh/id_rsa', '.ssh/id_rsa.pub', 'a.log']) box.write(file, '');
  box
    .cli('adopt', ...FLAG, '.ssh')
    .exits(0)
    .warns(/id_rsa is private/);
  box
    .cli('adopt', ...FLAG, 'a.log')
    .exits(0)
    .warns(/a.log is ignored by git/);
});

scenario('status sees that a copy is the source itself behind a folded link', (box) => {
  repository(box, '{source: app/a, to: ~/app/a, as: copy}', ['app/a']);
  box.link('app', 'dot/app');
  box
    .cli('status', ...FLAG)
    .exits(1)
    .says(/source itself/, /run: envshim sync --manifest/);
  box.cli('sync', ...FLAG).exits(0);
  box.cli('status', ...FLAG).exits(0);
});

scenario(
  "each leaves out a package's own files; a leftover link is a note, and an unmatched pattern a fault",
  (box) => {
    repository(box, '{source: p, to: ~, each: true}', ['p/a', 'p/b', 'p/.gitignore', 'p/.stow-local-ignore']);
    box.cli('sync', ...FLAG).exits(0);
    assert.ok(box.exists('.gitignore') && !box.exists('.stow-local-ignore'));
    rmSync(box.path('dot/p/a'));
    box
      .cli('status')
      .exits(0)
      .says(/note +~\/a/, /sync --prune/);
    box.cli('doctor').says(/sync --prune/);
    repository(box, '{source: p, to: ~, each: true}, {source: p/b, to: "~/*.none/b"}', []);
    box
      .cli('status', ...FLAG)
      .exits(1)
      .says(/no folder matches/);
    box.cli('doctor').says(/no folder matches/);
  },
);

scenario('the advice fits a replaced source, a folder in the way and a source that a hook makes', (box) => {
  repository(box, '{source: a, to: ~/a, as: hardlink}', ['a', 'd/x']);
  box.cli('sync', ...FLAG).exits(0);
  box.write('a', 'two\n');
  rmSync(box.path('dot/a'));
  box.write('dot/a', 'three\n');
  assert.match(box.cli('status', '--json').exits(1).json.links[0].remedy, /envshim diff/);
  repository(box, '{source: d, to: ~/d}, {source: made, to: ~/made}', [], 'hooks: {before: touch made}');
  box.write('d/x', '');
  const [folder, made] = box.cli('status', ...FLAG, '--json').json.links;
  assert.match(folder.remedy, /sync --on-conflict backup/);
  assert.match(made.remedy, /envshim sync --manifest/);
  box
    .cli('diff', 'd')
    .exits(1)
    .says(/a folder in the way/);
});

scenario('the advice on a first conflict finds the manifest, which no history knows yet', (box) => {
  box.write('dotfiles/a', 'theirs\n');
  box.write('.a', 'mine\n');
  const { err } = box.cli('sync', '--manifest', manifest(box, 'links: [{source: a, to: ~/.a}]')).exits(1);
  const [, words] = /"envshim ([^"]*)" compares/.exec(err);
  assert.match(words, /--manifest ~\//);
  box.bash(`envshim ${words}`).says(/^.mine$/m);
});

scenario('adopt points from a private env file to the local one', (box) => {
  box.cli('set', 'A=1').exits(0);
  box
    .cli('adopt', '--manifest', manifest(box, 'links: []'), '.config/envshim')
    .exits(0)
    .warns(/env is private.*envshim\.local/);
});

scenario('the remedy for a missing shim finds the manifest that lists it', (box) => {
  const path = manifest(box, 'shims: [{name: app, dir: ~/elsewhere}]');
  const status = () => box.cli('status', '--manifest', path, '--json').json.shims.find(({ inManifest }) => inManifest);
  box.cli(...status().remedy.replace('run: envshim ', '').split(' ')).exits(0);
  assert.notEqual(status().state, 'missing');
});

scenario('a plain sync that cannot choose among the manifests in the history names them', (box) => {
  box.cli('setup', 'shell', '--yes', { SHELL: '/bin/bash' }).exits(0);
  box.cli('sync').exits(0).quiet();
  repository(box, '{source: a, to: ~/a}', ['a']);
  box
    .cli('sync', ...FLAG)
    .exits(0)
    .quiet();
  box.cli('sync').exits(0).quiet();
  box.cli('sync', '--manifest', box.write('other/manifest.yaml', 'version: 1\nlinks: [{source: ., to: ~/b}]')).exits(0);
  assert.match(box.cli('sync').exits(0).err, /was not read .*envshim sync --manifest \S*dot\/manifest\.yaml/);
});

scenario('restore does not call a place skipped that it backs up and fills again', (box) => {
  repository(box, '{source: a, to: ~/a, as: copy}', ['a']);
  box.write('a', 'original');
  box.cli('sync', ...FLAG, '--on-conflict', 'backup').exits(0);
  box.write('a', 'edited');
  const actions = (policy) =>
    box.cli('restore', '--on-conflict', policy, '--dry-run', '--json').json.changes.map(({ action }) => action);
  assert.deepEqual([actions('backup'), actions('skip')], [['back up', 'put back'], ['skip']]);
});
