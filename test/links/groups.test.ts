import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { manifest, snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const at = ['--manifest', 'dotfiles'];
const sync = (box, ...args) => box.cli('sync', ...at, ...args);
const runs = (box) => box.cli('restore', '--list', '--json').json.runs.length;
const link = (name, source = 'manifest.yaml') => `links: [{source: ${source}, to: ~/${name}}]`;
const logging = (name) => `hooks: {before: "echo +${name} >> ~/log", after: "echo -${name} >> ~/log"}`;
const groups = (box, bodies, top = '') =>
  manifest(
    box,
    `groups:\n${Object.entries(bodies)
      .map(([name, body]) => `  ${name}: {${body}}\n`)
      .join('')}${top}`,
  );

scenario('named groups bring what they need, and nothing else', (box) => {
  groups(
    box,
    { a: `needs: [b, away], ${link('a')}`, b: link('b'), c: link('c'), away: `when: elsewhere, ${link('away')}` },
    `${link('top')}\n${logging('top')}`,
  );
  const made = () => ['a', 'b', 'c', 'away', 'top', 'log'].filter((name) => box.exists(name));
  sync(box, 'a').exits(0);
  assert.deepEqual(made(), ['a', 'b']);
  sync(box, 'away')
    .exits(1)
    .warns(/:6: the group "away" is not for this machine/);
  sync(box).exits(0);
  sync(box, 'b', '--prune').exits(0);
  assert.deepEqual(made(), ['a', 'b', 'c', 'top', 'log']);
});

scenario('groups that no hook separates are one run', (box) => {
  groups(box, { a: `needs: b, ${link('a')}`, b: link('b'), c: `${link('c')}, ${logging('c')}` }, link('top'));
  sync(box).exits(0);
  assert.equal(runs(box), 1);
});

scenario('a before hook sees the groups that it needs, and may create its sources', (box) => {
  groups(
    box,
    {
      late: `needs: early, ${link('late', 'built')}, hooks: {before: "cp ~/log built && test -L ~/early"}`,
      early: `${link('early')}, ${logging('early')}`,
    },
    logging('top'),
  );
  sync(box, '--dry-run')
    .exits(0)
    .says(/skip +~\/late .*unless a hook creates it/);
  assert.equal(box.exists('log'), false);
  const { id, changes } = sync(box, '--json').exits(0).json;
  assert.deepEqual([id, changes.map(({ path }) => path)], [2, [box.path('early'), box.path('late')]]);
  assert.equal(box.read('late'), '+top\n+early\n-early\n');
  assert.equal(box.read('log'), '+top\n+early\n-early\n-top\n');
});

scenario('a conflict in a later group stops the earlier ones', (box) => {
  groups(box, { a: `${link('a')}, hooks: {after: touch ~/ran}`, b: `needs: a, ${link('b')}` });
  box.write('b', 'mine');
  const before = snapshot(box.home);
  sync(box)
    .exits(1)
    .warns(/~\/b is in the way/);
  assert.deepEqual(snapshot(box.home), before);
});

scenario('a failing hook keeps back the groups that need its own', (box) => {
  groups(box, { a: `${link('a')}, hooks: {after: exit 3}`, b: `needs: a, ${link('b')}` });
  sync(box)
    .exits(1)
    .says(/link +~\/a/)
    .warns(/:3: the after hook ended with status 3; the links of "a" are in place/);
  assert.equal(box.exists('b'), false);
});

scenario('mistakes in groups are reported with their line', (box) => {
  for (const [text, message] of [
    ['  a: {needs: b}\n  b:\n    needs:\n      - a', /:6: a cycle of groups: a needs b needs a/],
    ['  a:\n  b: {needs: [a, c]}', /:4: there is no group named "c" \(the groups are a, b\)/],
    ['  a:\n    link: []', /:4: unknown key "link"/],
    ['  - a', /:2: wrong value in "groups"/],
  ]) {
    manifest(box, `groups:\n${text}`);
    sync(box).exits(1).warns(message);
  }
  groups(box, { a: '' });
  sync(box, 'b')
    .exits(1)
    .warns(/no group named "b"/);
});

scenario('add, remove and restore edit the group that lists a shim', (box) => {
  const text = box.read(manifest(box, 'groups:\n  tools:\n    shims:\n      - tac\n      - cat\n'));
  box.cli('add', 'cat', ...at).exits(0);
  assert.equal(box.read('dotfiles/manifest.yaml'), text);
  box.cli('remove', 'cat', ...at).exits(0);
  assert.equal(box.read('dotfiles/manifest.yaml'), text.replace('      - cat\n', ''));
  box.write('dotfiles/manifest.yaml', `# later\n${box.read('dotfiles/manifest.yaml')}`);
  box.cli('restore').exits(0);
  assert.equal(box.read('dotfiles/manifest.yaml'), `# later\n${text}`);
});

scenario('remove --all leaves a linked manifest alone, and brings back what a shim replaced', (box) => {
  const text = box.read(manifest(box, 'shims: [{name: cat, dir: ~/shims}]'));
  box.write('shims/cat', 'mine');
  rmSync(box.config, { recursive: true });
  box.link(box.config, box.path('dotfiles'));
  box.cli('sync', '--on-conflict', 'backup').exits(0);
  box.cli('remove', '--all').exits(0);
  assert.deepEqual([box.read('dotfiles/manifest.yaml'), box.read('shims/cat')], [text, 'mine']);
});
