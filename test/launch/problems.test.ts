import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdirSync, statSync } from 'node:fs';
import { program } from '../support/machine.ts';
import { onBothLaunchers, onNativeLauncher } from '../support/sandbox.ts';
import { isAlive, KEYS, Terminal, until } from '../support/terminal.ts';

const EXPORTS = '# envshim: exports\nexport A=secret\n';
const LOG = '.local/state/envshim/problems.log';

/** The script, the warning, and whether A still arrives. */
const BROKEN_SCRIPTS = {
  'exits non-zero': ['echo A=secret; false', /exited with status 1; starting app with what it printed/, true],
  'stops early under exports': [`${EXPORTS}. /no/such/file`, /stopped early/, true],
  'ends in exec under exports': [`${EXPORTS}exec true`, /ENVSHIM_LOADING/, false],
  'is killed': ['echo A=secret; kill -9 $$', /killed by signal 9/, false],
  'prints without end': ['yes A=secret', /over 4 MiB/, false],
  'is too slow': ['# envshim: timeout=200ms\necho A=secret; sleep 60', /no result after 200ms.*timeout=600ms/, false],
  'is too large': [`echo A=secret #${'x'.repeat(2 ** 20)}`, /larger than 1 MiB/, false],
  'prints one oversized value': ['echo A=secret; printf "BIG=%0140000d\\n" 0', /128 KiB.*BIG/, true],
  'prints stray lines': ['echo secret words; echo A=secret; echo export B=1', /lines 1 and 3 .* eval/, true],
  'exports but prints nothing': ['export A=secret', /printenv.*exports/, false],
  'has an unknown setting': ['# envshim: onec\necho A=secret', /script:2: "onec"/, true],
};

for (const [fault, [body, warning, arrives]] of Object.entries(BROKEN_SCRIPTS)) {
  onBothLaunchers(`a script that ${fault} costs one line, and the target starts`, (box) => {
    box.script(body);
    const { err } = box
      .launch()
      .has({ A: arrives ? 'secret' : undefined })
      .warns(warning);
    assert.match(err, /envshim: ~\/\.config\/envshim\/script/);
    assert.doesNotMatch(err, /secret/);
    assert.match(box.read(LOG), warning);
  });
}

onBothLaunchers('an unusable script leaves the env file in force', (box) => {
  box.envFile('B=1');
  const starts = (warning) => box.launch().has({ A: undefined, B: '1' }).warns(warning);
  box.run(['mkfifo', `${box.config}/script`]);
  starts(/not a regular file/);
  box.run(['rm', `${box.config}/script`]);
  box.script('echo A=1', '#!/no/such/thing');
  starts(/interpreter \/no\/such\/thing was not found/);
  chmodSync(box.script('echo A=1'), 0o666);
  starts(/anyone may write/);
});

onBothLaunchers(
  'an unreadable script and a read-only home do not stop the launch',
  (box) => {
    chmodSync(box.script('echo A=1'), 0);
    chmodSync(box.home, 0o555);
    box
      .launch()
      .has({ A: undefined })
      .warns(/permission denied/);
  },
  { ordinary: true },
);

onBothLaunchers(
  "another account's script is not run, and nothing is written into its home",
  (box) => {
    for (const path of [box.script('echo A=1'), box.home]) chownSync(path, 12345, 12345);
    box
      .launch()
      .has({ A: undefined })
      .warns(/another account/);
    assert.ok(!box.exists('.local'));
  },
  { requires: ['root'] },
);

onNativeLauncher('an environment too large for exec falls back to the inherited one', (box) => {
  box.script('for n in 1 2 3 4 5 6 7 8 9; do printf "V$n=%0100000d\\n" 0; done');
  box
    .bash('ulimit -s 2048; $SHOW')
    .has({ V1: undefined })
    .warns(/too large for exec/);
});

onBothLaunchers('the time limit ends the whole process group, even one that ignores TERM', async (box) => {
  box.script('trap "" TERM; sleep 60 & echo $! > ~/pid; wait');
  box
    .launch({ ENVSHIM_TIMEOUT: '1s' })
    .has({})
    .warns(/no result after 1s/);
  await until(() => !isAlive(box.read('pid')));
});

onBothLaunchers('ENVSHIM_DISABLE skips everything, and ENVSHIM_DEBUG traces it', (box) => {
  box.script('echo A=1');
  box.launch({ ENVSHIM_DISABLE: '1' }).quiet().has({ A: undefined });
  assert.match(box.launch({ ENVSHIM_DEBUG: '1' }).has({ A: '1' }).err, /\[[\d.]+ ms\] ran the script/);
});

onBothLaunchers('a closed, full or broken stderr and an unwritable log do not stop the launch', (box) => {
  box.script('echo A=1; false');
  mkdirSync(box.path(LOG), { recursive: true });
  box.bash('$SHOW 2>&-').has({ A: '1' });
  box.bash('$SHOW 2>/dev/full').has({ A: '1' });
  box.bash('exec 2> >(:); wait $!; $SHOW').has({ A: '1' });
});

onBothLaunchers('the log is private and bounded', (box) => {
  box.script('false');
  box.write(LOG, 'x'.repeat(40_000));
  box.launch().has({});
  const { mode, size } = statSync(box.path(LOG));
  assert.equal(mode & 0o777, 0o600);
  assert.ok(size < 1000);
});

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT']) {
  onBothLaunchers(`${signal} during loading stops the script and ends envshim`, async (box) => {
    box.script('echo $$ > ~/part; mv ~/part ~/pid; sleep 60');
    const launch = box.start(['app', '/dev/null'], { stdio: 'ignore' });
    await until(() => box.exists('pid'));
    launch.kill(signal);
    assert.deepEqual(await once(launch, 'exit'), [null, signal]);
    assert.ok(!isAlive(box.read('pid')));
  });
}

onNativeLauncher('a signal that the caller ignores does not interrupt', (box) => {
  box.script('kill -HUP $PPID; echo A=1');
  box.bash('trap "" HUP; $SHOW').quiet().has({ A: '1' });
});

onNativeLauncher('Ctrl-C at a login shell skips the script and starts the shell', async (box) => {
  box.script('echo hanging >&2; sleep 60');
  const terminal = new Terminal(box, `exec -l ${box.shim('sh', program('sh'))}`);
  await terminal.answer(/hanging/, KEYS.interrupt);
  await terminal.answer(/interrupted by Ctrl-C/, 'exit 5\r');
  assert.equal(await terminal.status, 5);
});
