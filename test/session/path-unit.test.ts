// Saves in the user's own editor, under a real user manager.

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startDisplay, startServer } from '../support/desktops.ts';
import { REAL_MANAGER, startManager } from '../support/manager.ts';
import { scenario } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

const UNIT = '.config/systemd/user/envshim-publish';
const ENV = '.config/envshim/env';
const COUNTING = '# envshim: exports once\necho >> "$HOME/runs"\n';
const withManager = (name, body) => scenario(name, body, REAL_MANAGER);

async function following(box) {
  const { sh, values } = await startManager(box);
  sh('envshim setup systemd --yes');
  const state = (kind) => sh(`systemctl --user is-active envshim-publish.${kind} || :`).out.trim();
  const idle = () => sleep(100).then(() => until(() => state('service') === 'inactive'));
  const arrives = async (code, value) => {
    sh(code);
    await until(() => values('A')[0] === value).catch(() => assert.fail(`not published: ${code}`));
    await idle();
    assert.deepEqual(values('A'), [value], code);
  };
  return { sh, values, state, idle, arrives };
}

withManager('each way to save, make or delete a file is published', async (box) => {
  box.envFile('A=0');
  const { arrives, state } = await following(box);
  await arrives(`echo A=1 > ${ENV}`, '1');
  await arrives(`echo A=2 > new; mv new ${ENV}`, '2');
  await arrives('echo A=3 > .config/envshim.local', '3');
  await arrives('rm .config/envshim.local', '2');
  await arrives(`for n in $(seq 300); do echo A=$n > new; mv new ${ENV}; done`, '300');
  await arrives(`rm ${ENV}`, undefined);
  await arrives(`printf '# envshim: exports\\nexport A=4\\n' > .config/envshim/script`, '4');
  assert.equal(state('path'), 'active');
});

withManager('links are followed, also when they are made or re-pointed later', async (box) => {
  box.envFile('A=0');
  const { arrives } = await following(box);
  await arrives(`mkdir one two; echo A=1 > one/env; ln -sf ~/one/env ${ENV}`, '1');
  await arrives('echo A=2 > new; mv new one/env', '2');
  await arrives(`echo A=3 > two/env; ln -sf ~/two/env ${ENV}`, '3');
  await arrives('mv two/env two/env~; echo A=4 > two/env', '4');
  await arrives('rm -r .config/envshim; ln -s ~/one .config/envshim', '2');
  await arrives('echo A=5 > new; mv new one/env', '5');
  for (const value of ['6', '7']) {
    box.write(`dots/${value}`, `A=${value}\n`);
    box.write('dots/manifest.yaml', `version: 1\nlinks:\n  - { source: "${value}", to: ~/.config/envshim.local }\n`);
    await arrives('envshim sync --manifest dots/manifest.yaml --yes', value);
  }
});

withManager("a saved PATH without the system's programs is not published", async (box) => {
  box.envFile('A=0');
  const { sh, values, idle, arrives } = await following(box);
  const before = values('A', 'PATH');
  sh(`printf 'A=1\\nPATH=/nowhere\\n' > ${ENV}`);
  await idle();
  sh('cat .local/state/envshim/problems.log').says(/PATH lacks the system's programs/);
  assert.match(sh('envshim set B=1').err, /PATH lacks the system's programs; going on without publishing/);
  await idle();
  assert.deepEqual(values('A', 'PATH'), before);
  await arrives(`echo A=2 > ${ENV}`, '2');
});

withManager('a broken edit publishes nothing, and is logged once', async (box) => {
  box.envFile('A=0');
  const { sh, values, idle, arrives } = await following(box);
  const log = () => sh('cat .local/state/envshim/problems.log').out;
  sh(`printf 'A=1\\nnot a line\\n' > ${ENV}`);
  await idle();
  sh('touch .config/envshim/.env.swp');
  await idle();
  assert.deepEqual(values('A'), ['0']);
  assert.equal(log().match(/env:2/g).length, 1);
  sh(`echo 'exit 3' > .config/envshim/script; echo A=1 > ${ENV}`);
  await idle();
  assert.deepEqual(values('A'), ['0']);
  assert.match(log(), /script/);
  await arrives('rm .config/envshim/script', '1');
});

withManager('a save during a publication arrives, and what is published runs no script again', async (box) => {
  box.script(`${COUNTING}if [ -e ~/next ]; then mv ~/next ~/${ENV}; fi`);
  const { sh, idle, arrives } = await following(box);
  await arrives(`echo A=2 > next; echo A=1 > ${ENV}`, '2');
  await arrives('envshim set A=3', '3');
  sh(`: > runs; touch ${ENV} .config/envshim/.env.swp`);
  await idle();
  assert.equal(readFileSync(box.path('runs'), 'utf8'), '');
});

withManager("a folder's name stays text", async (box) => {
  box.env.ENVSHIM_CONFIG = box.path(`a %h "b" 'c' $HOME \\n;`);
  box.write(`a %h "b" 'c' $HOME \\n;/env`, 'A=0');
  const { arrives } = await following(box);
  await arrives('echo A=1 > "$ENVSHIM_CONFIG/env"', '1');
});

withManager('remove --all and undo stop the unit and take it out', async (box) => {
  box.envFile('A=0');
  const { sh, state } = await following(box);
  assert.equal(sh('envshim setup systemd --yes --json').json.id, null);
  for (const command of ['undo --yes', 'remove --all --yes']) {
    sh('envshim setup systemd --yes');
    assert.equal(state('path'), 'active');
    sh(`envshim ${command}`);
    assert.equal(state('path'), 'inactive');
    assert.ok(!box.exists('.config/systemd'), command);
  }
});

withManager('once envshim is gone, the unit stops without failing', async (box) => {
  box.envFile('A=0');
  const { sh, state, idle } = await following(box);
  const service = box.path(`${UNIT}.service`);
  writeFileSync(service, readFileSync(service, 'utf8').replace(/"sh" .*/, '"sh" /gone /gone\nEnvironment=PATH=/gone'));
  sh(`systemctl --user daemon-reload; echo A=1 > ${ENV}`);
  await until(() => state('path') === 'inactive');
  await idle();
});

withManager("another's unit and a repository are left alone", async (box) => {
  box.write(`${UNIT}.service`, 'mine');
  const { sh } = await startManager(box);
  sh('envshim setup systemd --yes').says(/is not envshim's/);
  sh('envshim remove --all --yes');
  assert.equal(sh('cat .config/systemd/user/*').out, 'mine');
  sh('rm -r .config/systemd; mkdir -p dots/.git dots/systemd; ln -s ~/dots/systemd .config/systemd');
  sh('envshim setup systemd --yes').says(/leads into a repository/);
  assert.equal(sh('ls dots/systemd').out, '');
});

withManager('doctor tells of a stopped unit, and its advice starts it', async (box) => {
  box.envFile('A=0');
  const { sh, arrives } = await following(box);
  sh('envshim doctor || :').says(/own editor is published/);
  sh('systemctl --user stop envshim-publish.path; envshim doctor || :').says(/is stopped\s+run: envshim setup systemd/);
  await arrives(`envshim setup systemd --yes; echo A=1 > ${ENV}`, '1');
});

scenario(
  'a save reaches an awesome on a bus of its own, even if the manager had it first',
  async (box) => {
    const withValue = (value) => `printf '# envshim: live=awesome\\nA=${value}\\n' > ${ENV}`;
    box.envFile('# envshim: live=awesome\nA=0\n');
    const { sh, arrives } = await following(box);
    const bus = ['dbus-daemon', '--session', '--print-address', `--address=unix:path=${box.path('own-bus')}`];
    const env = {
      DISPLAY: (await startDisplay(box)).display,
      DBUS_SESSION_BUS_ADDRESS: (await startServer(box, bus)).address,
    };
    box.write('.config/awesome/rc.lua', `require("awful.remote") io.open("${box.path('ready')}", "w"):close()`);
    // Outside the manager's mounts it would count as sandboxed.
    const manager = sh('busctl --user status org.freedesktop.systemd1').out.match(/^PID=(\d+)/m)[1];
    box.start(['nsenter', '-m', '-t', manager, box.envshim, 'run', 'awesome'], { env, stdio: 'ignore' });
    await until(() => box.exists('ready'));
    const inAwesome = () => box.run(['awesome-client', 'return os.getenv("A")'], { env });

    await arrives(withValue(1), '1');
    inAwesome().says(/"1"/);
    sh(`systemctl --user stop envshim-publish.path; ${withValue(2)}; systemctl --user daemon-reload`);
    sh('systemctl --user start envshim-publish.service');
    inAwesome().says(/"2"/);
  },
  { requires: [...REAL_MANAGER.requires, 'awesome', 'awesome-client', 'Xvfb'] },
);
