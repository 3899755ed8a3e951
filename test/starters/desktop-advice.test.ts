import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, copyFileSync, rmSync } from 'node:fs';
import { HEADLESS, startDisplay, startServer } from '../support/desktops.ts';
import { scenario } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

const ON_SWAY = { ordinary: true, requires: ['sway'] };
const ON_AWESOME = { ordinary: true, requires: ['awesome', 'awesome-client', 'Xvfb', 'dbus-daemon'] };
const desktopChecks = (box, env = {}) =>
  box
    .cli('doctor', '--json', env)
    .json.checks.filter(({ name }) => name === 'desktop')
    .slice(1);
const why = (box, name, { pid }, env = {}) => box.cli('why', name, '--pid', `${pid}`, '--json', env).json;

async function end(...children) {
  for (const child of children) {
    child.kill();
    await once(child, 'exit');
  }
}

async function startSway(box) {
  box.cli('add', 'sway', '--dir', box.shims).exits(0);
  chmodSync(box.home, 0o700);
  box.write('.config/sway/config', 'xwayland disable\nexec echo $SWAYSOCK > ~/part && mv ~/part ~/socket\n');
  const env = { XDG_RUNTIME_DIR: box.home, ...HEADLESS };
  const sway = box.start(['sway'], { env, stdio: 'ignore' });
  await until(() => box.exists('socket'));
  const key = async () => {
    rmSync(box.path('seen'), { force: true });
    box.run([
      'swaymsg',
      '-s',
      box.read('socket').trim(),
      'exec printenv A > ~/part && echo >> ~/part && /bin/mv ~/part ~/seen',
    ]);
    await until(() => box.exists('seen'));
    return box.read('seen').trim();
  };
  return { sway, key };
}

async function startAwesome(box, rc = 'require("awful.remote")') {
  box.cli('add', 'awesome', '--dir', box.shims).exits(0);
  box.write('.config/awesome/rc.lua', `${rc} awesome.spawn({"touch", os.getenv("HOME") .. "/up"})`);
  const { server, display } = await startDisplay(box);
  const { server: bus, address } = await startServer(box, [
    'dbus-daemon',
    '--session',
    '--print-address',
    `--address=unix:path=${box.path('bus')}`,
  ]);
  const env = { DISPLAY: display, DBUS_SESSION_BUS_ADDRESS: address };
  const awesome = box.start(['awesome'], { env, stdio: 'ignore' });
  await until(() => box.exists('up'));

  return { awesome, env, stop: () => end(awesome, bus, server) };
}

scenario(
  'set, why and doctor say that what sway starts has an edit, for as long as it does',
  async (box) => {
    box.envFile('# envshim: live=sway\nA=1\nPATH=/a:$PATH\n');
    const { sway, key } = await startSway(box);
    assert.equal(why(box, 'PATH', sway).verdict, 'ok');
    assert.doesNotMatch(JSON.stringify(why(box, 'PATH', sway)), /live-sway/);
    box.cli('set', 'DISPLAY=:9', 'B=1').says(/new programs of sway \(except for DISPLAY\)/);
    box.cli('unset', 'DISPLAY').exits(0);
    box.cli('set', 'A=2').says(/new programs of sway[.,]/);
    assert.equal(await key(), '2');
    assert.equal(why(box, 'A', sway).verdict, 'ok');
    assert.deepEqual(
      desktopChecks(box).map(({ status }) => status),
      ['ok'],
    );

    assert.deepEqual(box.cli('set', 'WAYLAND_DISPLAY=other', '--json').json.reach.desktops, []);
    assert.equal(why(box, 'WAYLAND_DISPLAY', sway).verdict, 'overridden');

    box.script('exit 1');
    assert.deepEqual(box.cli('set', 'A=3', '--json').json.reach.desktops, []);
    assert.equal(await key(), '2');
    assert.match(why(box, 'A', sway).message, /mend/);

    rmSync(box.path(`${box.config}/script`));
    rmSync(box.path('envshim/live-sway/sh'));
    box.cli('set', 'A=4').says(/link .* is gone; log in again once/);
    assert.equal(await key(), '1');
    assert.match(desktopChecks(box)[0].message, /is gone/);
    await end(sway);
  },
  ON_SWAY,
);

scenario(
  'a sway that started without live needs setup, and then one login',
  async (box) => {
    box.envFile('A=1\n');
    const { sway, key } = await startSway(box);
    box.cli('set', 'A=2').says(/keeps its old values; run "envshim setup desktop", then log in again once/);
    box
      .cli('setup', 'desktop', '--yes')
      .exits(0)
      .says(/edits reach what sway starts \(live=sway\)/);
    box.cli('set', 'A=3').says(/keeps its old values; log in again once/);
    assert.equal(await key(), '1');
    assert.equal(why(box, 'A', sway).verdict, 'stale');
    assert.match(why(box, 'A', sway).message, /; log in again once/);
    await end(sway);
  },
  ON_SWAY,
);

scenario(
  'why and doctor go by what awesome has now',
  async (box) => {
    box.envFile('# envshim: live=awesome\nA=1\n');
    const { awesome, env, stop } = await startAwesome(box);
    box.cli('set', 'A=2', env).says(/new programs of awesome/);
    assert.equal(why(box, 'A', awesome, env).value, '2');
    assert.deepEqual(
      desktopChecks(box, env).map(({ status }) => status),
      ['ok'],
    );
    box.envFile('# envshim: live=awesome\nA=3\n');
    assert.match(why(box, 'A', awesome, env).message, /has A=2.*envshim publish/);
    assert.match(desktopChecks(box, env)[0].remedy, /envshim publish/);
    await stop();
  },
  ON_AWESOME,
);

scenario(
  'an edit reaches an awesome that has a bus of its own, and doctor names what holds one back',
  async (box) => {
    box.envFile('# envshim: live=awesome\nA=1\n');
    const { awesome, stop } = await startAwesome(box);
    box.cli('set', 'A=2').says(/new programs of awesome/);
    assert.equal(why(box, 'A', awesome).value, '2');
    assert.deepEqual(box.cli('set', 'DISPLAY=:999', '--json').json.reach.desktops, []);
    assert.match(why(box, 'DISPLAY', awesome).message, /no edit replaces/);

    box.envFile('# envshim: live=awesome\nPATH=/nowhere\n');
    assert.match(desktopChecks(box)[0].remedy, /end PATH in/);
    box.script('exit 1');
    assert.match(desktopChecks(box)[0].remedy, /mend the files/);
    await stop();
  },
  ON_AWESOME,
);

scenario(
  'for an awesome that does not answer, nothing advises to publish again',
  async (box) => {
    box.envFile('# envshim: live=awesome\nA=1\n');
    const { awesome, env, stop } = await startAwesome(box, '');
    assert.match(desktopChecks(box, env)[0].remedy, /awful.remote/);
    box.cli('set', 'A=2', env).says(/does not answer.*awful.remote/);
    assert.match(why(box, 'A', awesome, env).message, /awful.remote/);
    await stop();
  },
  ON_AWESOME,
);

scenario('under another desktop, set names the menu, and then what a deletion needs', async (box) => {
  box.script('# envshim: exports\nexport A=1 GONE=1');
  box.program('rofi', 'echo "$A-$GONE"');
  copyFileSync('/bin/sleep', box.path('i3'));
  const desktop = box.start([box.path('i3'), '60']);
  await once(desktop, 'spawn');
  box.cli('reload').says(/run "envshim add rofi/);
  const menus = /envshim add ([^"]+)/.exec(box.cli('reload').out)[1].split(' ');
  box.cli('add', ...menus, '--dir', box.shims).exits(0);
  box.cli('reload').says(/keeps a deleted variable; add the line "# envshim: once"/);

  const afterEdit = (settings) => {
    const edit = `printf '# envshim: ${settings}\\nexport A=2' > ${box.path(`${box.config}/script`)}; rofi`;
    box.script('# envshim: exports\nexport A=1 GONE=1');
    return box.cli('run', '/bin/sh', '-c', edit).out;
  };
  assert.equal(afterEdit('exports'), '2-1\n');
  assert.equal(afterEdit('exports once'), '2-\n');
  assert.deepEqual(box.cli('reload', '--json').json.reach.stepsLeft, []);
  await end(desktop);
});
