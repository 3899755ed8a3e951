// `cat` stands in for sway here, and shows the variables that sway would have.

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, mkdirSync, statSync } from 'node:fs';
import { program } from '../support/machine.ts';
import { onBothLaunchers, onNativeLauncher } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

const LIVE = '# envshim: exports once live=sway timeout=1s\necho >> ~/runs\n';
const SHOW = ['sh', '-c', `exec ${program('cat')} /proc/self/environ`];

function logIn(box, socket = 'first') {
  if (!box.exists('shims/sway')) box.shim('sway', program('cat'));
  mkdirSync(box.path('run'), { recursive: true, mode: 0o700 });
  const login = box.run(['sway', '/proc/self/environ'], { env: { XDG_RUNTIME_DIR: box.path('run') } });
  const env = { ...login.variables, SWAYSOCK: socket };
  return { login, env, pressKey: () => box.run(SHOW, { env }) };
}

onBothLaunchers("the private folder is first on sway's PATH, and on no program's", (box) => {
  box.script(`${LIVE}export A=1`);
  const { login, env, pressKey } = logIn(box);
  const folder = box.path('run/envshim/live-sway');
  login.quiet().has({ PATH: `${folder}:${box.env.PATH}` });
  assert.equal(statSync(folder).mode & 0o777, 0o700);
  pressKey().quiet().has({ A: '1', PATH: box.env.PATH });
  box.run(['sway', '/proc/self/environ'], { env }).has({ PATH: env.PATH });
  box.launch({ XDG_RUNTIME_DIR: box.path('run') }).has({ PATH: box.env.PATH });
});

onNativeLauncher('the shell is called as sway called it', (box) => {
  box.script(LIVE);
  assert.equal(box.run(['sh', '-c', 'echo $0'], { env: logIn(box).env }).out, 'sh\n');
});

onBothLaunchers('a script without once runs one time for each edit, with sway as its target', (box) => {
  const script = (value) => `# envshim: exports live=sway\necho >> ~/runs\nexport L=${value}$ENVSHIM_TARGET:$L`;
  box.script(script(1));
  const { pressKey } = logIn(box);
  for (const value of [1, 2, 3]) {
    box.script(script(value));
    pressKey().has({ L: `${value}sway:` });
    pressKey().has({ L: `${value}sway:` });
    assert.equal(box.runs, value);
  }
});

for (const [what, body] of Object.entries({
  fails: 'export A=3\nexit 1',
  hangs: 'export A=3\nsleep 60',
  "drops the system's programs from PATH": 'export A=3 PATH=~/bin',
}))
  onBothLaunchers(`a script that ${what} is tried once, and the last good values stay`, (box) => {
    box.script(`${LIVE}export A=1`);
    const { pressKey } = logIn(box);
    box.script(`${LIVE}export A=2`);
    pressKey().has({ A: '2' });
    box.script(LIVE + body);
    assert.match(pressKey().has({ A: '2', PATH: box.env.PATH }).err, /^envshim: ~\/\.config\/envshim/);
    pressKey().quiet().has({ A: '2' });
    assert.equal(box.runs, 3);
    box.script(`${LIVE}export A=4`);
    pressKey().has({ A: '4', ENVSHIM_TRIED: undefined });
  });

onNativeLauncher('a key works while an earlier one still waits for the script', async (box) => {
  box.script(`${LIVE}export A=1`);
  const { env, pressKey } = logIn(box);
  box.run(['mkfifo', 'go']).exits(0);
  box.script(`${LIVE}# envshim: timeout=100s\nread _ < ~/go\nexport A=2`);
  const first = box.start(SHOW, { env, stdio: 'ignore' });
  await until(() => box.runs === 2);
  pressKey().has({ A: '1' });
  box.bash('echo > go').exits(0);
  await once(first, 'exit');
  pressKey().has({ A: '2' });
  assert.equal(box.runs, 2);
});

onNativeLauncher('two sways of one account each keep their own result', (box) => {
  box.script(`${LIVE}export OLD=1`);
  const first = logIn(box, 'first');
  box.script(`${LIVE}export NEWER=1`);
  const second = logIn(box, 'second');
  box.script(`${LIVE}export A=1`);
  for (const { pressKey } of [first, second, first, second])
    pressKey().has({ A: '1', OLD: undefined, NEWER: undefined });
  assert.equal(box.runs, 4);
});

onNativeLauncher('sway starts without the link where others could replace it', (box) => {
  box.script(`${LIVE}export A=1`);
  mkdirSync(box.path('run/envshim'), { recursive: true });
  chmodSync(box.path('run/envshim'), 0o777);
  const { login } = logIn(box);
  assert.match(login.has({ A: '1', PATH: box.env.PATH }).err, /other accounts may write there; starting sway without/);
});

onNativeLauncher('a desktop with no way in is a mistake in the setting', (box) => {
  box.envFile('# envshim: live=i3\nA=1');
  assert.match(box.launch().has({ A: '1' }).err, /env:1: "live=i3" is no valid setting.*only sway and awesome/);
});
