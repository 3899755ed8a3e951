// What a real user manager and its bus are handed.

import assert from 'node:assert/strict';
import { REAL_MANAGER, startManager } from '../support/manager.ts';
import { scenario } from '../support/sandbox.ts';

const ONCE = '# envshim: exports once\n';
const withManager = (name, body) => scenario(name, body, REAL_MANAGER);

withManager('no command publishes anything of its shell or its folder', async (box) => {
  box.script(
    `${ONCE}export PATH="/a:$PATH" FROM="\${SSH_CLIENT:-here}" TOOL="$(cat .version 2>/dev/null || echo usual)"`,
  );
  box.write('project/.version', 'pinned');
  const { sh, values, busService } = await startManager(box);
  const [PATH] = values('PATH');
  for (const command of ['set A=1', 'unset A', 'undo --yes', 'reload', 'publish']) {
    sh(`cd project; SSH_CLIENT=far PATH=/project:$PATH envshim run envshim ${command}`);
    assert.deepEqual(values('PATH', 'FROM', 'TOOL'), [PATH, 'here', 'usual'], command);
  }
  busService().has({ PATH, FROM: 'here', TOOL: 'usual', A: '1' });
});

withManager('what others put in the manager outlives edits and deleted lines', async (box) => {
  box.envFile('PATH=/a:$PATH\nEDITOR=vi\nPAGER=less');
  const { sh, values } = await startManager(box);
  const [path] = values('PATH');
  sh(`systemctl --user set-environment PATH=/theirs:${path} EDITOR=theirs PAGER=theirs B="it's é" XDG_SESSION_ID=7`);
  sh('envshim set PAGER=most B=ours; envshim set --prepend PATH=/b');
  assert.deepEqual(values('PATH', 'EDITOR', 'PAGER', 'B'), [`/theirs:/b:${path}`, 'theirs', 'most', 'ours']);
  sh('envshim unset PATH EDITOR B; envshim publish');
  assert.deepEqual(values('PATH', 'EDITOR', 'B'), [path.replace('/a', '/theirs'), 'theirs', "it's é"]);
});

withManager('a line that the generator has seen first is applied once', async (box) => {
  const { sh, values } = await startManager(box);
  const [path] = values('PATH');
  sh('envshim set A=1');
  box.envFile('A=1\nPATH=/a:$PATH\nFLAGS="${FLAGS:-} -x"');
  sh('systemctl --user daemon-reload; envshim publish');
  assert.deepEqual(values('PATH', 'FLAGS'), [`/a:${path}`, ' -x']);
});

withManager('a script that calls systemctl runs to its end in the generator', async (box) => {
  const { sh, values } = await startManager(box);
  box.script(`${ONCE}systemctl --user import-environment HOME; systemctl --user start x.service; export A=1`);
  sh('systemctl --user daemon-reload');
  assert.deepEqual(values('A', 'SYSTEMD_OFFLINE'), ['1', undefined]);
});

withManager('each receiver gets what it takes, and what the bus keeps is said', async (box) => {
  box.script(String.raw`printf 'ODD=\033[1m\r\177x\nRAW=\351\na.b=1\n'`);
  const { sh, values, busService } = await startManager(box);
  const ODD = '\x1b[1m\r\x7fx';
  assert.deepEqual(values('ODD', 'RAW'), [ODD, undefined]);
  sh('envshim set GONE=1');
  busService().has({ ODD, RAW: undefined, 'a.b': '1', GONE: '1' });
  assert.match(sh('envshim unset GONE').err, /D-Bus cannot unset.* GONE/);
  assert.deepEqual(values('ODD', 'GONE'), [ODD, undefined]);
});
