import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { ROOT } from '../support/machine.ts';
import { PRIVATE_MOUNTS, passwdWith, withMounts } from '../support/namespace.ts';
import { onNativeLauncher, scenario } from '../support/sandbox.ts';

function examine(box, env = {}, wrap = (argv) => argv) {
  const argv = [process.execPath, '--import', 'tsx', 'test/support/examine.ts', box.path('../etc')];
  return box.run(wrap(argv), { env, cwd: ROOT }).exits(0).json;
}

function assertFinds(checks, name, status, pattern) {
  const lines = checks.map((check) => `${check.name} ${check.status} ${check.message} ${check.remedy}`);
  assert.ok(
    lines.some((line) => line.startsWith(`${name} ${status} `) && pattern.test(line)),
    lines.join('\n'),
  );
}

onNativeLauncher('a healthy session has no finding', (box) => {
  box.script('# envshim: exports once cache=1h\nexport PATH=$PATH:/opt/bin');
  const checks = examine(box, box.launch().variables).filter(({ remedy }) => !remedy?.includes('envshim setup '));
  assert.deepEqual(
    checks.filter(({ status }) => status !== 'ok'),
    [],
  );
  assertFinds(checks, 'session', 'ok', /through the shim for app/);
  box
    .cli('doctor')
    .exits(0)
    .says(/^ok +launcher +the native launcher/, /loading took [\d.]+ ms$/m);
});

scenario('doctor and status know the hook as a way in, with the last word on PATH', (box) => {
  const bash = { SHELL: '/bin/bash' };
  rmSync(`${box.shims}/app`);
  box.envFile('PATH=$PATH:/opt/bin');
  assertFinds(examine(box, bash), 'session', 'warn', /bash is not reached.* run: envshim setup shell/);

  box.cli('setup', 'shell', '--yes', bash).exits(0);
  const checks = examine(box, bash);
  assertFinds(checks, 'session', 'ok', /bash is reached through the hook/);
  assertFinds(checks, 'shims', 'ok', /no program has a shim/);
  assertFinds(checks, 'profiles', 'ok', /real login and terminal of bash have/);
  assert.doesNotMatch(
    box
      .cli('status', bash)
      .exits(0)
      .says(/^shell +bash is reached/m).out,
    /Nothing is set up/,
  );

  rmSync(box.path('.local/share/envshim/envshim'));
  assertFinds(examine(box, bash), 'session', 'warn', /bash is not reached/);
});

scenario('a script that does not load fails', (box) => {
  box.script('', '#!/no/such/shell');
  const { ok, checks } = box.cli('doctor', '--json').exits(1).json;
  assert.equal(ok, false);
  assertFinds(checks, 'script', 'fail', /no\/such\/shell.*mend the first line/);
});

scenario('a shim that is missing, shadowed or without target fails, and so does a bad manifest', (box) => {
  box.write(`${box.config}/manifest.yaml`, 'version: 1\nshims: [{name: cat, dir: ~/shims}]');
  box.shim('absent');
  const { checks } = box.cli('doctor', '--json', { PATH: `${box.real}:${box.env.PATH}` }).exits(1).json;
  for (const finding of [/cat is missing.*envshim sync/, /app is shadowed/, /absent is without target/])
    assertFinds(checks, 'shims', 'fail', finding);
  box.write(`${box.config}/manifest.yaml`, 'version: 1\nshim: []');
  assertFinds(examine(box), 'manifest', 'fail', /manifest.yaml:2: unknown key "shim"/);
});

scenario('slips in values are found', (box) => {
  box.envFile('A=1\nB=$TYPO/x');
  box.script(`echo 'Q="quoted"'; echo GPG_TTY=$(tty); echo PATH=/opt/bin:$PATH; sleep 0.4`);
  const checks = examine(box);
  for (const finding of [/Q includes the quotes/, /GPG_TTY is "not a tty"/, /env:2: TYPO is not set/])
    assertFinds(checks, 'values', 'warn', finding);
  assertFinds(checks, 'repeats', 'warn', /entries of PATH.*once/);
  assertFinds(checks, 'time', 'warn', /cache=/);
});

scenario('a stale session, an outdated copy and logged problems are found', (box) => {
  box.script('echo A=1; false');
  const session = box.launch().variables;
  box.script('echo A=2');
  box.write('.local/share/envshim/envshim', 'an older launcher');
  const checks = examine(box, session);
  assertFinds(checks, 'session', 'warn', /has changed since/);
  assertFinds(checks, 'launcher', 'warn', /outdated copy run: envshim setup shell/);
  assertFinds(checks, 'log', 'warn', /exited with status 1/);
  assertFinds(examine(box), 'session', 'warn', /did not come through a shim/);
});

scenario('the Node launcher is named', (box) => box.cli('doctor').says(/^warn +launcher +the Node launcher/), {
  launcher: 'node',
});

scenario('ways past the shim at login are found', (box) => {
  box.write('../share/wayland-sessions/app.desktop', '[Desktop Entry]\nExec=/usr/bin/app --flag\n');
  box.write('../share/wayland-sessions/plain.desktop', '[Desktop Entry]\nExec=app\n');
  box.link('../etc/systemd/system/display-manager.service', '/lib/systemd/system/gdm3.service');
  const checks = examine(box);
  assertFinds(
    checks,
    'desktop',
    'warn',
    new RegExp(`app.desktop .* Exec=.* exec ${box.shims}/app --flag; exec /usr/bin/app --flag`),
  );
  assertFinds(checks, 'desktop', 'warn', /gdm3 does not search ~\/shims/);
  rmSync(box.path('../etc'), { recursive: true });
  box.write('../etc/X11/default-display-manager', '/usr/bin/sddm\n');
  box.write('.profile', 'PATH=~/shims:$PATH\n');
  assert.equal(examine(box, { SHELL: '/bin/sh' }).filter(({ name }) => name === 'desktop').length, 1);
});

scenario(
  'a shimmed login shell has to be in /etc/shells',
  (box) => {
    const shell = box.shim('bash');
    const asAccount = (argv) => withMounts({ '/etc/passwd': passwdWith(box, shell) }, argv);
    assertFinds(examine(box, {}, asAccount), 'shells', 'warn', /does not list .*shims\/bash/);
    box.write('../etc/shells', `/bin/sh\n${shell}\n`);
    assertFinds(examine(box, {}, asAccount), 'shells', 'ok', /listed/);
  },
  { requires: PRIVATE_MOUNTS },
);

scenario('a new shell is no remedy while the script fails', (box) => {
  box.script('# envshim: exports once\nexport A=1');
  const { variables } = box.launch();
  box.script('# envshim: exports once\nexit 3');
  for (const env of [variables, {}]) assertFinds(examine(box, env), 'session', 'warn', /first mend the file/);
});

scenario(
  'a hook in one of the startup files loads the files',
  (box) => {
    rmSync(`${box.shims}/app`);
    box.write('.zshenv', 'export ZDOTDIR=$HOME/zsh\n');
    box.write('zsh/.zshrc', 'eval "$(envshim hook zsh)"\n');
    const checks = examine(box, { SHELL: '/bin/zsh' });
    assertFinds(checks, 'shims', 'ok', /no program has a shim/);
    assertFinds(checks, 'session', 'warn', /no hook in ~\/.zshenv/);
  },
  { requires: ['zsh'] },
);

scenario('a shim that exists is not advised again', (box) => {
  const env = { SHELL: box.write('bin/tcsh', '#!/bin/sh\n', 0o755), PATH: `${box.env.PATH}:${box.path('bin')}` };
  const advice = () => [['doctor'], ['status'], ['setup', 'shell', '--yes']].map((words) => box.cli(...words, env).out);
  for (const text of advice()) assert.match(text, /envshim add tcsh/);
  box.cli('add', 'tcsh', '--dir', box.shims, '--yes', env).exits(0);
  for (const text of advice()) assert.match(text, /a login misses/);
});
