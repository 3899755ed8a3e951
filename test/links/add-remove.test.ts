import assert from 'node:assert/strict';
import { chmodSync, readlinkSync, realpathSync, rmSync, statSync } from 'node:fs';
import { PRIVATE_MOUNTS, passwdWith, withMounts } from '../support/namespace.ts';
import { snapshot } from '../support/samples.ts';
import { onBothLaunchers, onNativeLauncher, scenario } from '../support/sandbox.ts';

const MANIFEST = '.config/envshim/manifest.yaml';

onBothLaunchers('an added shim launches, also once the package is gone', (box) => {
  box.script('echo A=1');
  box
    .cli('add', 'cat')
    .exits(0)
    .says(/link +~\/shims\/cat/, /envshim remove cat/);
  assert.equal(box.read(MANIFEST), 'version: 1\nshims:\n  - cat\n');
  rmSync(box.path('../package'), { recursive: true });
  box.run(['cat', '/proc/self/environ']).quiet().has({ A: '1' });
});

scenario("add avoids a version manager's folder, and puts a desktop where greeters look", (box) => {
  const planned = (name) =>
    box.cli('add', name, '--dry-run', '--json', { PATH: `${box.home}/.nvm/bin:${box.env.PATH}` }).exits(0).json.changes;
  const placeOf = (name) => planned(name).find(({ action }) => action === 'link').path;
  box.program('my-desktop', '');
  box.write('../share/xsessions/mine.desktop', 'Exec=my-desktop\n');
  const before = snapshot(box.home);
  assert.equal(placeOf('cat'), `${box.shims}/cat`);
  assert.equal(placeOf('my-desktop'), `${realpathSync('/usr/local/bin')}/my-desktop`);
  assert.deepEqual(snapshot(box.home), before);
});

scenario('add says how to mend a shim that would not win', (box) => {
  box.program('my-desktop', '');
  box.write('../share/xsessions/mine.desktop', `Exec=${box.real}/my-desktop -v\n`);
  box
    .cli('add', 'my-desktop', '--dir=~/elsewhere')
    .exits(0)
    .says(/~\/elsewhere is not on PATH/, new RegExp(`Exec=.* exec ${box.home}/elsewhere/my-desktop -v; exec `));
});

scenario("add refuses envshim, a name with no target and the target's folder, and changes nothing", (box) => {
  box.program('tool', '');
  const before = snapshot(box.root);
  box
    .cli('add', 'envshim')
    .exits(1)
    .warns(/itself/);
  box
    .cli('add', 'cat', 'absent')
    .exits(1)
    .warns(/no program named absent/);
  box
    .cli('add', 'tool', '--dir', box.real, '--on-conflict', 'backup')
    .exits(1)
    .warns(/folder of the real tool/);
  assert.deepEqual({ ...snapshot(box.root), stderr: '' }, { ...before, stderr: '' });
});

scenario(
  'with the Node launcher, add warns, and refuses a shell',
  (box) => {
    box
      .cli('add', 'cat')
      .exits(0)
      .says(/depends on this Node/);
    box
      .cli('add', 'bash')
      .exits(1)
      .warns(/login shell/);
  },
  { launcher: 'node' },
);

scenario('comments and odd names survive add and remove', (box) => {
  const text =
    '# top\nversion: 1\nshims:\n  # about ls\n  - ls # inline\n  - {name: cat, when: [elsewhere]}\n\n# end\n';
  box.link(MANIFEST, box.write('dotfiles/manifest.yaml', text));
  const names = ['cat', 'true', '007', 'a: #b'];
  for (const name of names.slice(2)) box.program(name, '');
  box.cli('add', ...names, '--dir', box.path('$odd dir')).exits(0);
  assert.equal(
    box.cli('status', '--json').json.shims.filter(({ path, inManifest }) => inManifest && path.includes('$odd dir'))
      .length,
    4,
  );
  box.cli('remove', ...names).exits(0);
  assert.equal(box.read('dotfiles/manifest.yaml'), text);
  box.cli('remove', 'ls').exits(0);
  for (const comment of ['# top', '# about ls', '# inline', '# end'])
    assert.ok(box.read('dotfiles/manifest.yaml').includes(comment));
});

scenario('remove takes a hand-made shim, and never a program', (box) => {
  box.cli('remove', 'app').exits(0);
  box
    .cli('remove', 'app')
    .exits(1)
    .warns(/no shim named app/);
  assert.deepEqual([box.exists('shims/app'), box.exists('../real/app')], [false, true]);
});

scenario('remove --all leaves no shim or copy, and restore brings them back', (box) => {
  box.cli('add', 'cat').exits(0);
  box.cli('add', 'ls', '--dir', box.path('../prefix/bin')).exits(0);
  assert.equal(readlinkSync(box.path('../prefix/bin/ls')), box.path('../prefix/libexec/envshim/envshim'));
  const state = () => [snapshot(box.home), snapshot(box.path('../prefix'))];
  const before = state();
  box.cli('remove', '--all').exits(0);
  const left = ['shims/app', 'shims/cat', '.local/share/envshim', '../prefix/bin/ls', '../prefix/libexec/envshim'];
  assert.deepEqual(
    left.filter((path) => box.exists(path)),
    [],
  );
  box.cli('restore').exits(0);
  assert.deepEqual(state(), before);
});

scenario('status tells each state', (box) => {
  box.write('.config/envshim/file', '');
  box.write(MANIFEST, 'version: 1\nshims: [{name: cat, dir: ~/shims}]\nlinks: [{source: file, to: ~/taken}]');
  box.write('taken', '');
  box.shim('absent');
  box.link('../tools/ls', box.envshim);
  box.program('ls', '');
  box
    .cli('status')
    .exits(1)
    .says(
      /^ok +~\/shims\/app/m,
      /^missing +~\/shims\/cat/m,
      /^wrong +~\/taken/m,
      /^shadowed .*tools\/ls/m,
      /^without target +~\/shims\/absent/m,
    );
});

scenario(
  'a folder that cannot be written gets one message, and nothing changes',
  (box) => {
    chmodSync(box.shims, 0o555);
    box
      .cli('add', 'cat')
      .exits(1)
      .warns(/shims cannot be written.*choose another/);
    assert.ok(!box.exists(MANIFEST) && !box.exists('.local/share'));
  },
  { ordinary: true },
);

onNativeLauncher(
  'no command removes a login shell',
  (box) => {
    box.cli('add', 'bash').exits(0);
    const mounts = { '/etc/passwd': passwdWith(box, `${box.shims}/bash`) };
    box.write(MANIFEST, 'version: 1');
    for (const command of ['remove bash', 'remove --all', 'restore', 'sync --prune']) {
      box
        .run(withMounts(mounts, [box.envshim, ...command.split(' ')]))
        .exits(1)
        .warns(/login shell of tester/);
    }
    assert.ok(statSync(`${box.shims}/bash`).isFile());
  },
  { requires: PRIVATE_MOUNTS },
);
