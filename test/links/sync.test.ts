import assert from 'node:assert/strict';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { ROOT } from '../support/machine.ts';
import { manifest, savedForms, snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

const sync = (box, ...args) => box.cli('sync', '--manifest', 'dotfiles/manifest.yaml', ...args);

scenario('one sync sets up a new machine, and the second changes nothing', (box) => {
  box.run(['rmdir', box.config]);
  box.write('dotfiles/script', 'echo A=1');
  manifest(
    box,
    'shims: [cat]\nlinks:\n  - {source: ., to: [~/.config/envshim, "${HOME}/deep/er"]}\nhooks: {after: "pwd >> ~/hooks"}',
  );
  const before = snapshot(box.home);
  const planned = sync(box, '--dry-run', '--json').exits(0).json.changes;
  assert.deepEqual(snapshot(box.home), before);
  assert.deepEqual(sync(box, '--json').exits(0).json.changes, planned);
  box.run(['cat', '/proc/self/environ']).has({ A: '1' });
  assert.equal(box.cli('sync', '--json').exits(0).json.id, null);
  assert.equal(box.read('hooks'), `${box.path('dotfiles')}\n`.repeat(2));
  box.cli('status').exits(0);
});

scenario('when chooses by host name and by tag', (box) => {
  const tags = [hostname(), 'work', 'other'];
  manifest(box, `links:\n${tags.map((tag, index) => `  - {source: ., to: ~/${index}, when: [${tag}]}\n`).join('')}`);
  sync(box, { ENVSHIM_TAGS: 'laptop,work' }).exits(0);
  assert.deepEqual(
    ['0', '1', '2'].map((path) => box.exists(path)),
    [true, true, false],
  );
});

scenario('the manifest is read again after the before hook, and a failing hook is named', (box) => {
  manifest(box, 'hooks:\n  before: cp pulled manifest.yaml');
  box.write('dotfiles/pulled', 'version: 1\nlinks: [{source: ., to: ~/a}]\nhooks:\n  after: exit 4');
  sync(box)
    .exits(1)
    .warns(/manifest.yaml:4: the after hook ended with status 4/);
  manifest(box, 'links: [{source: ., to: ~/b}]\nhooks:\n  before: "false"');
  sync(box)
    .exits(1)
    .warns(/before hook/);
  assert.deepEqual([box.exists('a'), box.exists('b')], [true, false]);
});

scenario('a file in the way aborts, is skipped, or is backed up and restored', (box) => {
  box.write('b/inner', 'precious', 0o600);
  box.write('.local/keep', '');
  manifest(box, 'links: [{source: ., to: [~/a, ~/b]}]');
  const before = snapshot(box.home);
  sync(box)
    .exits(1)
    .warns(/~\/b is in the way/);
  assert.deepEqual(snapshot(box.home), before);
  sync(box, '--on-conflict', 'skip')
    .exits(0)
    .says(/link +~\/a/, /skip +~\/b/);
  sync(box, '--on-conflict', 'backup').exits(0);
  assert.equal(readlinkSync(box.path('b')), box.path('dotfiles'));
  box.cli('restore', '1').exits(0);
  box.cli('restore').exits(0);
  assert.deepEqual(snapshot(box.home), before);
  box.cli('restore', '--list').says(/1 .* restored +sync\n +2 .* restored/);
  box
    .cli('restore')
    .exits(1)
    .warns(/nothing to undo/);
});

scenario('on a terminal, sync asks per file until the answer is for all', async (box) => {
  for (const name of 'abc') box.write(name, name);
  const terminal = new Terminal(
    box,
    `envshim sync --manifest ${manifest(box, 'links: [{source: ., to: [~/a, ~/b, ~/c]}]')}`,
  );
  await terminal.answer(/~\/a is in the way.*Stop/s, KEYS.down + KEYS.enter);
  await terminal.answer(/~\/b is in the way.*Stop/s, KEYS.down + KEYS.down + KEYS.enter);
  assert.equal(await terminal.status, 0);
  assert.deepEqual(
    [box.read('a'), ...['b', 'c'].map((name) => readlinkSync(box.path(name)))],
    ['a', box.path('dotfiles'), box.path('dotfiles')],
  );
});

scenario('restore does not overwrite what was put there since', (box) => {
  box.write('a', 'old');
  manifest(box, 'links: [{source: ., to: ~/a}]');
  sync(box, '--on-conflict', 'backup').exits(0);
  box.run(['rm', 'a']);
  box.write('a', 'newer');
  box
    .cli('restore')
    .exits(1)
    .warns(/in the way/);
  assert.equal(box.read('a'), 'newer');
});

scenario('prune removes only what this manifest made', (box) => {
  box.link('mine', box.path('dotfiles'));
  box.cli('sync', '--manifest', box.write('other.yaml', 'version: 1\nlinks: [{source: ., to: ~/theirs}]')).exits(0);
  manifest(box, 'shims: [cat]\nlinks: [{source: ., to: [~/a, ~/b]}]');
  sync(box).exits(0);
  manifest(box, 'links: [{source: ., to: ~/a}]');
  sync(box, '--prune').exits(0);
  assert.deepEqual(
    ['a', 'b', 'mine', 'theirs', 'shims/cat', 'shims/app'].filter((path) => box.exists(path)),
    ['a', 'mine', 'theirs', 'shims/app'],
  );
});

scenario('sync refreshes an outdated launcher copy', (box) => {
  box.cli('add', 'cat').exits(0);
  const copy = box.write('.local/share/envshim/envshim', 'older', 0o755);
  box.cli('sync').exits(0);
  assert.ok(readFileSync(copy).equals(readFileSync(box.envshim)));
});

scenario('a mistake is named with its line, and nothing changes', (box) => {
  const good = 'links:\n  - {source: ., to: ~/a}\n';
  const mistakes = [
    [`${good}  - {sorce: ., to: ~/b}`, /:4: unknown key "sorce"/],
    [`${good}hooks:\n\tafter: x`, /:5: .*indent with spaces/],
    [`${good}  - {source: absent, to: ~/b}`, /:4: the source .*absent does not exist/],
    [`${good}  - {source: ., to: $NOWHERE/b}`, /:4: NOWHERE is not set/],
    [`${good}shims: sway`, /:4: wrong value in "shims"/],
    [`${good}#${'x'.repeat(2 ** 20)}`, /larger than 1 MiB/],
  ];
  for (const [text, message] of mistakes) {
    manifest(box, text);
    sync(box).exits(1).warns(message);
  }
  box.write('dotfiles/manifest.yaml', 'version: 2');
  sync(box)
    .exits(1)
    .warns(/needs a newer envshim/);
  assert.ok(!box.exists('a'));
});

scenario('a manifest reads the same however it was saved', (box) => {
  for (const content of Object.values(savedForms('version: 1\n# café\nlinks:\n  - source: .\n    to: ~/voilà\n'))) {
    box.write('dotfiles/manifest.yaml', content);
    assert.equal(sync(box, '--dry-run', '--json').exits(0).json.changes[0].path, box.path('voilà'));
  }
});

scenario('the JSON Schema that ships is up to date', (box) => {
  const { json } = box.run([process.execPath, '--import', 'tsx', 'scripts/schema.ts'], { cwd: ROOT }).exits(0);
  assert.deepEqual(JSON.parse(box.read('../package/assets/manifest.schema.json')), json);
});

scenario('sync lists what it changes and counts the rest, and --clean takes it all away', (box) => {
  manifest(box, 'links: [{source: ., to: [~/a, ~/b]}]');
  sync(box).exits(0);
  manifest(box, 'links: [{source: ., to: [~/a, ~/b, ~/c]}]\nhooks: {after: echo >> ~/runs}');
  assert.equal(sync(box).exits(0).out, 'link     ~/c -> ~/dotfiles\n2 links are already in place.\n');
  assert.deepEqual(
    sync(box, '--json').json.changes.map(({ action }) => action),
    ['keep', 'keep', 'keep'],
  );
  sync(box, '--clean', 'group').exits(2);
  sync(box, '--clean').exits(0);
  assert.deepEqual([['a', 'b', 'c', 'dotfiles'].filter((path) => box.exists(path)), box.runs], [['dotfiles'], 2]);
});

scenario('without a manifest, sync refreshes the launcher copy if there is one', (box) => {
  box
    .cli('sync')
    .exits(1)
    .warns(/no such manifest/);
  const copy = box.write('.local/share/envshim/envshim', 'outdated', 0o755);
  box
    .cli('sync', '--prune')
    .exits(1)
    .warns(/no such manifest/);
  box.cli('sync').exits(0);
  assert.deepEqual(readFileSync(copy), readFileSync(box.envshim));
});

scenario('syncManifest returns what sync --json prints, and prints nothing', (box) => {
  manifest(box, 'links: [{source: ., to: ~/a}]\nhooks: {after: "echo noise; echo noise >&2; echo >> ~/runs"}');
  const call = (options) =>
    box.run([
      'node',
      '--input-type=module',
      '-e',
      `import { syncManifest } from '${box.root}/package/dist/index.js';
      console.log(JSON.stringify(await syncManifest(${JSON.stringify({ manifest: 'dotfiles', ...options })}).catch(String)));`,
    ]);
  box.write('a', 'mine');
  assert.match(call({}).quiet().json, /~\/a is in the way/);
  const printed = sync(box, '--on-conflict', 'backup', '--dry-run', '--json').json;
  assert.deepEqual(call({ onConflict: 'backup', dryRun: true }).json, printed);
  assert.deepEqual(call({ onConflict: 'backup' }).quiet().json, { ...printed, id: 1, dryRun: false });
  assert.deepEqual([readlinkSync(box.path('a')), box.runs], [box.path('dotfiles'), 1]);
});
