import assert from 'node:assert/strict';
import { readdirSync, realpathSync } from 'node:fs';
import { snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

const WITH_GIT = { requires: ['git'] };
const WITH_COMMANDS = {
  rc: 'mine',
  'manifest.yaml': `version: 1
links: [{source: rc, to: ~/.rc}, {source: rc, to: ~/.made, through: echo through >> ~/ran; cat}]
hooks: {before: echo before >> ~/ran}
groups: {g: {hooks: {once: echo once >> ~/ran}}}`,
};

function origin(box, files, name = 'origin') {
  for (const [path, text] of Object.entries(files)) box.write(`${name}/${path}`, text);
  const commit = 'git -c user.name=tester -c user.email=tester@example.org commit -qm first';
  box.bash(`cd ./${name} && git init -q && git add . && ${commit}`).exits(0);
  return `file://${box.path(name)}`;
}

scenario(
  'sync --from shows every command, and runs none unasked',
  (box) => {
    const url = origin(box, WITH_COMMANDS);
    box
      .cli('sync', '--from', url, '--dry-run')
      .exits(0)
      .says(/link +~\/\.rc/);
    assert.ok(!box.exists('dotfiles'));
    const { err } = box.cli('sync', '--from', url).exits(1);
    for (const word of ['before', 'through', 'once']) assert.ok(err.includes(`echo ${word} >> ~/ran`), word);
    box.write('.made', 'in the way');
    for (const command of ['status', 'diff']) box.cli(command, '--manifest', box.path('dotfiles')).exits(1);
    assert.ok(!box.exists('ran') && !box.exists('.rc'));
    box.cli('sync', '--from', url, '--yes', '--on-conflict', 'backup').exits(0);
    assert.equal(box.read('ran'), 'before\nthrough\nonce\n');
    assert.equal(realpathSync(box.path('.rc')), box.path('dotfiles/rc'));
  },
  WITH_GIT,
);

scenario(
  'sync --from asks on a terminal, where Enter alone is a no',
  async (box) => {
    const url = origin(box, WITH_COMMANDS);
    for (const [keys, status] of [
      [KEYS.enter, 1],
      [KEYS.down + KEYS.enter, 0],
    ]) {
      const terminal = new Terminal(box, `${box.envshim} sync --from ${url}`);
      await terminal.answer(/echo before.*Run them\?.*Yes, and sync/s, keys);
      assert.equal(await terminal.status, status);
      assert.equal(box.exists('ran'), status === 0);
    }
  },
  { requires: ['git', 'script'] },
);

scenario(
  'sync --from changes nothing if it cannot clone, or cannot understand',
  (box) => {
    const failures = [
      [`file://${box.path('absent')}`, /absent cannot be cloned: .*does not appear to be a git repository/],
      ['--version', /--version cannot be cloned: repository '--version' does not exist/],
      [origin(box, { 'README.md': '' }, 'prose'), /no stow packages/],
      [origin(box, { 'manifest.yaml': 'version: 1\nlnks: []\nx: y' }, 'faulty'), /manifest.yaml:\d: unknown key/],
    ];
    box.bash('mkdir empty');
    const before = snapshot(box.home);
    for (const [url, message] of failures)
      for (const into of ['deep/er', 'empty'])
        box.cli('sync', `--from=${url}`, '--into', box.path(into)).exits(1).warns(message);
    box
      .cli('sync', '--from', failures[2][0], '--into', box.path('faulty'))
      .exits(1)
      .warns(/is no clone of/);
    assert.deepEqual(snapshot(box.home), before);
  },
  WITH_GIT,
);

scenario(
  'sync --from takes names with a dash, and gives stow packages a manifest',
  (box) => {
    origin(box, { 'vim/.vimrc': 'set number', 'git/.gitconfig': '' }, '-origin');
    box.run([box.envshim, 'sync', '--from=-origin', '--into=-clone'], { cwd: box.home }).exits(0);
    assert.equal(realpathSync(box.path('.vimrc')), box.path('-clone/vim/.vimrc'));
    assert.ok(readdirSync(box.path('-clone')).includes('manifest.yaml'));
  },
  WITH_GIT,
);

scenario(
  'sync --from finds the manifest in a folder named envshim',
  (box) => {
    const url = origin(box, { rc: 'mine', 'envshim/manifest.yaml': 'version: 1\nlinks: [{source: ../rc, to: ~/.rc}]' });
    box.cli('sync', '--from', url).exits(0).quiet();
    assert.equal(box.read('.rc'), 'mine');
  },
  WITH_GIT,
);

scenario(
  'after a conflict, the advised commands find the manifest of the clone',
  (box) => {
    const url = origin(box, { rc: 'new\n', 'manifest.yaml': 'version: 1\nlinks: [{source: rc, to: ~/.rc}]' });
    box.write('.rc', 'old\n');
    assert.doesNotMatch(box.cli('sync', '--from', url, '--dry-run').exits(1).err, /--manifest/);
    const [compare, goOn] = box
      .cli('sync', '--from', url)
      .exits(1)
      .err.match(/(?<=")envshim [^"]+/g);
    box.bash(compare).says(/old/, /new/);
    box.bash(goOn).exits(0);
    assert.equal(realpathSync(box.path('.rc')), box.path('dotfiles/rc'));
  },
  WITH_GIT,
);
