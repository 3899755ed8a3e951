import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { manifest, snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const FILE_CALLS = ['mkdir', 'rename', 'symlink', 'unlink', 'chmod', 'fsync'];

/** Has one kind of system call go wrong at its first use, then at its second, and so on, until `sync` gets through. */
function disturbEachStep(box, fault, recover) {
  box.write('file', 'precious', 0o640);
  box.write('folder/inner', 'precious too', 0o600);
  box.write('.local/share/envshim/envshim', 'an older launcher', 0o700);
  const file = manifest(box, 'shims: [app]\nlinks: [{source: ., to: [~/file, ~/folder, ~/new/link]}]');
  mkdirSync(box.path('.local/state'));
  const before = snapshot(box.home);
  let disturbed = 0;
  for (const call of FILE_CALLS) {
    for (let nth = 1; ; nth++, disturbed++) {
      const calls = `/^f?${call}(at2?)?$`;
      const strace = [
        'strace',
        '-o',
        box.path('../trace'),
        '-e',
        `trace=${calls}`,
        '-e',
        `inject=${calls}:${fault}:when=${nth}`,
      ];
      const result = box.run([...strace, box.envshim, 'sync', '--manifest', file, '--on-conflict', 'backup']);
      const wasHit = /INJECTED|killed by/.test(box.read('../trace'));
      if (result.status === 0) box.cli('restore').exits(0);
      else recover(result);
      assert.deepEqual(snapshot(box.home), before, `after ${call} number ${nth}`);
      if (!wasHit) break;
    }
  }
  assert.ok(disturbed >= 15, `only ${disturbed} steps were disturbed`);
}

scenario(
  'killed at any step, sync is undone by restore',
  (box) => disturbEachStep(box, 'signal=KILL', () => assert.match(box.cli('restore').err, /^$|nothing to undo/)),
  { requires: ['strace'] },
);

scenario(
  'failing at any step, sync rolls back',
  (box) => disturbEachStep(box, 'error=ENOSPC', (result) => result.exits(1).warns(/disk is full/)),
  {
    requires: ['strace'],
  },
);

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
