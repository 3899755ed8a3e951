import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { startDisplay, startServer } from '../support/desktops.ts';
import { program } from '../support/machine.ts';
import { onNativeLauncher } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

const OPTIONS = {
  requires: ['awesome', 'awesome-client', 'Xvfb', 'dbus-daemon', 'dbus-update-activation-environment'],
};
const HEADER = '#!/bin/sh -s\n# envshim: exports live=awesome';

/** What a service knows of the session: its bus, and no display. */
async function startBus(box) {
  const config = box.write(
    'bus.conf',
    `<busconfig><type>session</type><listen>unix:dir=${box.home}</listen>
    <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`,
  );
  const { address } = await startServer(box, ['dbus-daemon', `--config-file=${config}`, '--print-address']);
  box.env.DBUS_SESSION_BUS_ADDRESS = address;
}

async function startAwesome(box) {
  await startBus(box);
  const { display } = await startDisplay(box);
  box.shim('awesome');
  box.write('.config/awesome/rc.lua', `require("awful.remote") io.open("${box.path('ready')}", "w"):close()`);
  const desktop = box.start(['awesome'], { env: { DISPLAY: display, EDITOR: 'of the login' }, stdio: 'ignore' });
  await until(() => box.exists('ready'));

  const ask = (lua) => box.run([program('awesome-client'), lua]);
  const job = box.write('job', 'cat /proc/$$/environ > ~/part; mv ~/part ~/report');
  /** Asserts what a program that it starts has, one character to a byte. */
  const gives = async (expected) => {
    rmSync(box.path('report'), { force: true });
    ask(`awesome.spawn({"/bin/sh", "${job}"})`).exits(0);
    await until(() => box.exists('report'));
    const entries = readFileSync(box.path('report'), 'latin1').split('\0');
    const variables = Object.fromEntries(entries.map((entry) => entry.split(/=(.*)/s, 2)));
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((name) => [name, variables[name]])), expected);
  };
  return { desktop, display, ask, gives };
}

onNativeLauncher(
  'an edit and a deletion reach what awesome starts, and outlast its restart',
  async (box) => {
    box.script('export FOR=$ENVSHIM_TARGET', HEADER);
    box.envFile('A=old\nGONE=soon\nEDITOR=vi\nPATH=/old:$PATH\n');
    const { ask, display, gives } = await startAwesome(box);
    await gives({ A: 'old', GONE: 'soon', EDITOR: 'vi' });

    box.envFile('A=new\nDISPLAY=:999\nSEEN=${OF_CALLER:-no}\nPATH=/new:$PATH\n');
    box.cli('publish', '--dry-run').exits(0);
    await gives({ A: 'old' });
    box
      .cli('publish')
      .exits(0)
      .quiet()
      .says(/Programs that awesome starts/);
    assert.deepEqual(box.cli('publish', '--json', { OF_CALLER: 'yes' }).exits(0).json.desktops, ['awesome']);
    const edited = { A: 'new', GONE: undefined, EDITOR: 'of the login', FOR: 'awesome', PATH: `/new:${box.env.PATH}` };
    await gives({ ...edited, DISPLAY: display, SEEN: 'no', OF_CALLER: undefined });

    box.cli('unset', 'DISPLAY').exits(0);
    box.cli('set', 'B=set').exits(0);
    await gives({ B: 'set', DISPLAY: display });
    // Without the shim, only awesome itself can carry the values over.
    rmSync(box.path('shims/awesome'));
    rmSync(box.path('ready'));
    ask('awesome.restart()');
    await until(() => box.exists('ready'));
    await gives({ ...edited, B: 'set' });
    box.cli('unset', 'B').exits(0);
    await gives({ ...edited, B: undefined });
  },
  OPTIONS,
);

onNativeLauncher(
  'values reach awesome byte for byte, by a private file and on no command line',
  async (box) => {
    const values = {
      QUOTED: `secret "a" 'b' \\n \\065 \\\n]] ]=] ") os.exit() --\r\n1`,
      BYTES: 'secret \xff\xe9 \x011',
      ACCENTS: 'secret \xc3\xa9',
      LONG: 'secret\\'.repeat(15_000),
      EMPTY: '',
    };
    box.script('', HEADER);
    const { gives } = await startAwesome(box);
    const note = 'echo "$*" >> ~/calls; stat -c "mode %a" ~/run/envshim/*.lua >> ~/calls 2>/dev/null';
    box.program('awesome-client', `${note}\nexec ${program('awesome-client')} "$@"`);
    for (const [name, value] of Object.entries(values)) box.write(`values/${name}`, Buffer.from(value, 'latin1'));
    const lines = Object.keys(values).map((name) => `export ${name}="$(cat ~/values/${name})"`);
    box.script(lines.join('\n'), HEADER);
    box.write('run/other', '');
    const { out, err } = box.cli('publish', { XDG_RUNTIME_DIR: box.path('run') }).exits(0);
    await gives(values);
    assert.doesNotMatch(box.read('calls') + out + err, /secret/);
    assert.match(box.read('calls'), /^mode 600$/m);
    assert.doesNotMatch(readdirSync(box.path('run/envshim')).join(), /\.lua/);

    box.script('', HEADER);
    box.cli('publish').exits(0);
    await gives({ QUOTED: undefined, BYTES: undefined, LONG: undefined, EMPTY: undefined });
  },
  OPTIONS,
);

onNativeLauncher(
  'awesome keeps its values after a broken edit, a PATH without programs, and without the setting',
  async (box) => {
    box.script('export A=good', HEADER);
    const { gives } = await startAwesome(box);
    box.script('export A=broken\nif', HEADER);
    box.cli('publish').exits(1);
    box.script('export A=locked\n[ "$ENVSHIM_TARGET" != awesome ] || PATH=/nowhere', HEADER);
    const locked = box
      .cli('publish', '--json')
      .exits(0)
      .warns(/the new PATH lacks the system's programs/);
    assert.deepEqual(locked.json.desktops, []);
    box.script('export A=unasked; printenv');
    box.program('awesome-client', ': > ~/called');
    box.cli('publish').exits(0);
    assert.equal(box.exists('called'), false);
    await gives({ A: 'good', PATH: box.env.PATH });
  },
  OPTIONS,
);

onNativeLauncher(
  'services get an edit while awesome hangs, and after it has ended',
  async (box) => {
    box.script('export A=1', HEADER);
    const { desktop } = await startAwesome(box);
    const publish = () => {
      const result = box.cli('publish', '--json').exits(0);
      assert.deepEqual([result.json.published, result.json.desktops], [['A'], []]);
      return result;
    };
    desktop.kill('SIGSTOP');
    publish().warns(/awesome-client: no answer within 2/);
    desktop.kill('SIGKILL');
    await once(desktop, 'exit');
    publish().quiet();
  },
  OPTIONS,
);
