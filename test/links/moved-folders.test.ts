import assert from 'node:assert/strict';
import { scenario } from '../support/sandbox.ts';

/** A session whose script moves the XDG folders, after `add cat` has stored its files there, as 0.3 did. */
function movedSession(box) {
  const moved = { XDG_CONFIG_HOME: box.path('c'), XDG_STATE_HOME: box.path('s'), XDG_DATA_HOME: box.path('d') };
  box.cli('add', 'cat', '--dir', box.shims, moved).exits(0);
  box.script(
    ['# envshim: exports once', ...Object.entries(moved).map(([name, path]) => `export ${name}=${path}`)].join('\n'),
  );
  return box.launch().has(moved).variables;
}

scenario('the manifest, the history and the launcher copy in moved folders are still found', (box) => {
  const session = movedSession(box);
  const { shims } = box.cli('status', '--json', session).exits(0).json;
  assert.ok(shims.find(({ path }) => path.endsWith('/cat')).inManifest);
  box.cli('restore', session).exits(0);
  for (const path of ['shims/cat', 'd/envshim/envshim', 'c/envshim/manifest.yaml']) assert.ok(!box.exists(path), path);
  box
    .cli('restore', session)
    .exits(1)
    .warns(/nothing to undo/);
});

scenario('two histories that share a number read as one', (box) => {
  const session = movedSession(box);
  box.cli('add', 'ls', '--dir', box.shims).exits(0);
  box.cli('add', 'wc', '--dir', box.shims, session).exits(0);
  box.cli('restore', '1001', session).exits(0);
  const { runs } = box.cli('restore', '--list', '--json', session).json;
  assert.deepEqual(
    runs.map(({ id, command, state }) => `${id} ${command} ${state}`),
    ['1001 add cat restored', '1 add ls done', '2 add wc done'],
  );
});

scenario('a session that moves XDG_DATA_HOME leaves the hook as setup wrote it', (box) => {
  box.cli('setup', 'shell', '--yes', { SHELL: '/bin/bash' }).exits(0);
  const moved = { SHELL: '/bin/bash', XDG_DATA_HOME: box.path('d') };
  assert.equal(box.cli('setup', 'shell', '--json', moved).exits(0).json.id, null);
});
