import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { HEADLESS, startDisplay } from '../support/desktops.ts';
import { GOOD_AND_BROKEN } from '../support/samples.ts';
import { onNativeLauncher } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

const REPORT = 'echo $FROM_SCRIPT-$FROM_FILE > ~/part; mv ~/part ~/report';

async function assertReported(box, argv, env, value) {
  const desktop = box.start(argv, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  let errors = '';
  desktop.stderr.on('data', (piece) => {
    errors += piece;
  });
  await until(
    () => box.exists('report'),
    () => errors,
  );
  assert.equal(box.read('report'), `${value}-yes\n`);
  assert.equal(box.read(`/proc/${desktop.pid}/comm`), `${argv[0]}\n`);
  desktop.kill();
  await once(desktop, 'exit');
}

for (const [kind, { script, value }] of Object.entries(GOOD_AND_BROKEN)) {
  const prepare = (box, name) => {
    box.script(script);
    box.envFile('FROM_FILE=yes');
    box.cli('add', name, '--dir', box.shims).exits(0);
  };

  onNativeLauncher(
    `headless sway starts with ${kind}, and its programs have the variables`,
    async (box) => {
      prepare(box, 'sway');
      chmodSync(box.home, 0o700);
      box.write('.config/sway/config', `xwayland disable\nexec sh ${box.write('job', REPORT)}\n`);
      const env = { XDG_RUNTIME_DIR: box.home, ...HEADLESS };
      await assertReported(box, ['sway'], env, value);
    },
    { ordinary: true, requires: ['sway'] },
  );

  onNativeLauncher(
    `awesome under Xvfb starts with ${kind}, and its programs have the variables`,
    async (box) => {
      prepare(box, 'awesome');
      box.write('.config/awesome/rc.lua', `awesome.spawn({"sh", "${box.write('job', REPORT)}"})`);
      const { server, display } = await startDisplay(box);
      await assertReported(box, ['awesome'], { DISPLAY: display }, value);
      server.kill();
      await once(server, 'exit');
    },
    { ordinary: true, requires: ['awesome', 'Xvfb'] },
  );
}
