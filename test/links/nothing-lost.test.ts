import assert from 'node:assert/strict';
import { mkdirSync, readdirSync } from 'node:fs';
import { PRIVATE_MOUNTS } from '../support/namespace.ts';
import { manifest, snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const FOLDER_LINK = 'links: [{source: tree, to: ~/tree}]';
const FILE_LINKS = 'links: [{source: tree, to: ~/tree, each: true}]';

/** Each prepares a home and returns the command to disturb. `calls` are the system calls that tell its steps apart. */
const RUNS = {
  'a sync of links and a shim': {
    calls: ['mkdir', 'rename', 'symlink', 'unlink', 'chmod', 'fsync'],
    prepare(box) {
      box.write('.local/share/envshim/envshim', 'an older launcher', 0o700);
      return syncOf(box, 'shims: [app]\nlinks: [{source: ., to: [~/file, ~/folder, ~/new/link]}]');
    },
  },
  'a sync that renews a copy and makes a hard link': {
    calls: ['rename', 'link', 'chmod'],
    isRepeated: true,
    prepare(box) {
      const copy = '{source: tree/one, to: ~/copy, as: copy}';
      box.cli(...syncOf(box, `links: [${copy}]`)).exits(0);
      box.write('dotfiles/tree/one', 'renewed', 0o755);
      return syncOf(box, `links: [${copy}, {source: tree/sub/two, to: ~/file, as: hardlink}]`);
    },
  },
  'the change of a folder link into file links': {
    calls: ['unlink', 'mkdir', 'symlink'],
    isRepeated: true,
    prepare(box) {
      box.cli(...syncOf(box, FOLDER_LINK)).exits(0);
      return syncOf(box, FILE_LINKS);
    },
  },
  'the change of file links into a folder link': {
    calls: ['unlink', 'rmdir', 'symlink'],
    isRepeated: true,
    prepare(box) {
      box.cli(...syncOf(box, FILE_LINKS)).exits(0);
      return syncOf(box, FOLDER_LINK);
    },
  },
  'a prune that brings backups back': {
    calls: ['unlink', 'rename'],
    isRepeated: true,
    prepare(box) {
      box
        .cli(...syncOf(box, 'links: [{source: tree, to: ~/folder}, {source: tree/one, to: ~/file, as: copy}]'))
        .exits(0);
      return [...syncOf(box, 'links: []'), '--prune'];
    },
  },
  'an adoption': {
    calls: ['rename', 'symlink'],
    prepare: (box) => ['adopt', 'file', 'folder', '--manifest', manifest(box, 'links: []')],
  },
};

for (const [name, run] of Object.entries(RUNS)) {
  scenario(
    `killed at any step, ${name} is undone by restore`,
    (box) => disturbEachStep(box, run, 'signal=KILL', (_, id) => id && box.cli('restore', id).exits(0)),
    { requires: ['strace'] },
  );
  scenario(
    `failing at any step, ${name} rolls back`,
    (box) => disturbEachStep(box, run, 'error=ENOSPC', (result) => result.exits(1).warns(/disk is full/)),
    { requires: ['strace'] },
  );
}

for (const [name, run] of Object.entries(RUNS).filter(([, { isRepeated }]) => isRepeated)) {
  scenario(
    `killed at any step, ${name} is finished by the same command, and both runs are undone`,
    (box) => {
      const endings = new Set();
      disturbEachStep(box, run, 'signal=KILL', (_, id, command) => {
        const again = box.cli(...command, '--json').exits(0).json;
        endings.add(JSON.stringify(Object.entries(snapshot(box.home)).sort()).replace(/backup-[\d.]+/g, ''));
        for (const each of [again.id, id].filter(Boolean)) box.cli('restore', String(each)).exits(0);
      });
      assert.equal(endings.size, 1, [...endings].join('\n'));
    },
    { requires: ['strace'] },
  );
}

scenario(
  'a disk that fills up gives one message and loses nothing',
  (box) => {
    furnish(box);
    box.write('dotfiles/large', Buffer.alloc(600_000, 'x'));
    const sync = syncOf(box, 'links: [{source: large, to: [~/small/a, ~/small/b], as: copy}, {source: ., to: ~/file}]');
    mkdirSync(box.path('small'));
    const before = snapshot(box.home);
    const script = `mount -t tmpfs -o size=1m none small; echo -n one > small/a; echo -n two > small/b
      envshim "$@"; status=$?; ls -A small; cat small/*; exit $status`;
    const result = box.run(['unshare', '-m', 'bash', '-c', script, 'bash', ...sync]);
    assert.equal(result.exits(1).warns(/disk is full.*every change was taken back/).out, 'a\nb\nonetwo');
    assert.deepEqual(snapshot(box.home), before);
  },
  { requires: PRIVATE_MOUNTS },
);

scenario('a folder that two runs use goes with the one that is undone last', (box) => {
  furnish(box);
  const listing = (name) => syncOf(box, `links: [{source: tree, to: ~/shared/folder/${name}}]`);
  for (const name of ['one', 'two']) box.cli(...listing(name)).exits(0);
  for (const id of ['1', '2']) box.cli('restore', id).exits(0);
  assert.ok(!box.exists('shared'));
});

scenario('runs at once leave a valid manifest and history', (box) => {
  const names = ['cat', 'ls', 'wc', 'tr', 'id'];
  box.bash(`for name in ${names.join(' ')}; do envshim add $name & done; wait`).quiet();
  assert.equal(
    box
      .cli('status', '--json')
      .exits(0)
      .json.shims.filter(({ inManifest }) => inManifest).length,
    names.length,
  );
  assert.deepEqual(
    box.cli('restore', '--list', '--json').json.runs.map(({ id, state }) => `${id} ${state}`),
    ['1 done', '2 done', '3 done', '4 done', '5 done'],
  );
  box.cli('restore', '1').exits(0);
  assert.equal(
    box
      .cli('status', '--json')
      .exits(0)
      .json.shims.filter(({ inManifest }) => inManifest).length,
    names.length - 1,
  );
});

/** Has one kind of system call go wrong at its first use, then at its second, and so on, until the run gets through. */
function disturbEachStep(box, { calls, prepare }, fault, recover) {
  furnish(box);
  const command = prepare(box);
  const before = snapshot(box.home);
  let disturbed = 0;
  for (const call of calls) {
    const pattern = `/^f?${call}(at2?)?$`;
    for (let nth = 1; ; nth++, disturbed++) {
      const runsBefore = countRuns(box);
      const injection = ['-e', `trace=${pattern}`, '-e', `inject=${pattern}:${fault}:when=${nth}`];
      const result = box.run(['strace', '-o', box.path('../trace'), ...injection, box.envshim, ...command]);
      const wasHit = /INJECTED|killed by/.test(box.read('../trace'));
      if (result.status === 0) box.cli('restore').exits(0);
      else recover(result, countRuns(box) > runsBefore ? String(runsBefore + 1) : undefined, command);
      assert.deepEqual(snapshot(box.home), before, `after ${call} number ${nth}`);
      if (!wasHit) break;
    }
  }
  assert.ok(disturbed > calls.length, `only ${disturbed} steps were disturbed`);
}

function furnish(box) {
  box.write('file', 'precious', 0o640);
  box.write('folder/inner', 'precious too', 0o600);
  box.write('dotfiles/tree/one', 'one');
  box.write('dotfiles/tree/sub/two', 'two');
  mkdirSync(box.path('.local/state'), { recursive: true });
}

function syncOf(box, text) {
  return ['sync', '--manifest', manifest(box, text), '--on-conflict', 'backup'];
}

function countRuns(box) {
  const history = '.local/state/envshim/history';
  return box.exists(history) ? readdirSync(box.path(history)).filter((name) => /^\d+\.json$/.test(name)).length : 0;
}
