import assert from 'node:assert/strict';
import { readdirSync, statSync } from 'node:fs';
import { onBothLaunchers, scenario } from '../support/sandbox.ts';

const ONCE = '# envshim: exports once\n';

/** Runs the generator as systemd does, and returns its result and the environment of a service afterwards. */
function reload(box, env = {}) {
  if (!box.exists('60-envshim')) box.link('60-envshim', box.envshim);
  const manager = { XDG_RUNTIME_DIR: box.path('run'), SYSTEMD_EXEC_PID: String(process.pid), ...env };
  const generator = box.run([box.path('60-envshim')], { env: manager }).exits(0);
  box.write('generated', generator.out);
  return {
    generator,
    service: box.run(['/bin/sh', '-ac', '. ./generated; exec /bin/cat /proc/self/environ'], { env }),
  };
}

onBothLaunchers('an account with no configuration gets nothing, and no file', (box) => {
  assert.equal(reload(box).generator.quiet().out, '');
  assert.deepEqual(readdirSync(box.home).sort(), ['.config', '60-envshim', 'generated', 'shims']);
});

onBothLaunchers('unchanged files run no script, and an edit replaces the last result', (box) => {
  const A = 'two "words" $x `y` \\\nB=1';
  box.script(`# envshim: exports\necho >> ~/runs; export PATH="/a:$PATH" A='${A}' FOR=$ENVSHIM_TARGET`);
  for (const _ of [1, 2]) reload(box).service.has({ PATH: `/a:${box.env.PATH}`, A, B: undefined, FOR: 'systemd' });
  assert.equal(box.runs, 1);
  assert.equal(statSync(box.path('run/envshim/generated')).mode & 0o077, 0);
  box.script(`${ONCE}export PATH="/b:$PATH"`);
  const { service } = reload(box);
  box.launch(service.has({ A: undefined }).variables).has({ PATH: `/b:${box.env.PATH}` });
});

scenario('an edit starts no second daemon, but a new manager does', (box) => {
  const body = '# envshim: exports keep=STARTED\n[ -n "$STARTED" ] || { echo >> ~/runs; export STARTED=1; }\n';
  for (const A of ['1', '2']) {
    box.script(`${body}export A=${A}`);
    reload(box).service.has({ A, STARTED: '1' });
  }
  assert.equal(box.runs, 1);
  reload(box, { SYSTEMD_EXEC_PID: '1' });
  assert.equal(box.runs, 2);
});

scenario('a list is built again on what environment.d now gives', (box) => {
  box.envFile('PATH=/a:$PATH');
  reload(box);
  reload(box, { PATH: '/new:/bin' }).service.has({ PATH: '/a:/new:/bin' });
});

scenario('a broken edit or a damaged last result costs no reload', (box) => {
  box.script(`${ONCE}export A=1`);
  reload(box);
  box.script(`${ONCE}if then (`);
  reload(box).service.has({ A: '1' });
  box.script(`${ONCE}export A=2`);
  for (const damage of ['', '["v1","x",[7]]', '{}']) {
    box.write('run/envshim/generated', damage, 0o600);
    reload(box).service.has({ A: '2' });
  }
});

scenario('the time limit is capped, and is paid once', (box) => {
  box.script('# envshim: timeout=1h\necho >> ~/runs; sleep 600');
  reload(box).generator.warns(/no result after 8.*systemd cannot wait longer/);
  reload(box).generator.quiet();
  assert.equal(box.runs, 1);
});

scenario('what systemd would refuse is left out and logged', (box) => {
  box.script(String.raw`printf 'RAW=\377\nA=1\n'`);
  reload(box).service.has({ A: '1', RAW: undefined });
  assert.match(box.read('.local/state/envshim/problems.log'), /RAW: systemd refuses/);
});

scenario('the generator follows a reload, and keeps a value whose command fails', (box) => {
  box.script(`${ONCE}export T="$(cat ~/vault)"`);
  for (const T of ['old', 'new']) {
    box.write('vault', T);
    box.cli('reload').exits(0);
    reload(box).service.has({ T });
  }
  box.run(['rm', 'vault']);
  box.cli('reload').exits(0);
  const { generator, service } = reload(box);
  generator.warns(/gave nothing for T/);
  service.has({ T: 'new' });
});
