import assert from 'node:assert/strict';
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { HEADLESS } from '../support/desktops.ts';
import { onNativeLauncher } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

const LIVE = '# envshim: exports once live=sway timeout=1s\necho >> ~/runs\n';
const UNDER_SWAY = { ordinary: true, requires: ['sway'] };

/** Returns what a program gets that a key binding starts. */
async function startSway(box) {
  box.shim('sway');
  chmodSync(box.home, 0o700);
  box.write('.config/sway/config', 'xwayland disable\n');
  const env = { XDG_RUNTIME_DIR: box.home, ...HEADLESS };
  box.start(['sway'], { env, stdio: 'ignore' });
  const socket = () => readdirSync(box.home).find((name) => name.startsWith('sway-ipc.'));
  await until(socket);
  return async (before = '') => {
    const command = `exec ${before} cat /proc/self/environ > ~/part && mv ~/part ~/seen`;
    box.run(['swaymsg', '-s', box.path(socket()), command]).exits(0);
    await until(() => box.exists('seen'));
    const entries = box.read('seen').split('\0');
    rmSync(box.path('seen'));
    return Object.fromEntries(entries.map((entry) => entry.split(/=(.*)/s)));
  };
}

onNativeLauncher(
  'an edit and a deletion reach what the real sway starts',
  async (box) => {
    box.script(`${LIVE}export GONE=1 PATH=/a:$PATH`);
    const pressKey = await startSway(box);
    const before = await pressKey();
    assert.deepEqual([before.GONE, before.PATH], ['1', `/a:${box.env.PATH}`]);

    const odd = `it's "so" \\n \\\n$HOME \`id\` é`;
    box.write('odd', odd);
    box.script(`${LIVE}export ODD="$(cat ~/odd)" PATH=/b:$PATH WAYLAND_DISPLAY=wrong MINE=theirs\nunset SWAYSOCK`);
    for (const after of [await pressKey('MINE=mine'), await pressKey('MINE=mine')]) {
      assert.deepEqual([after.ODD, after.GONE, after.PATH, after.MINE], [odd, undefined, `/b:${box.env.PATH}`, 'mine']);
      assert.deepEqual([after.WAYLAND_DISPLAY, after.SWAYSOCK], [before.WAYLAND_DISPLAY, before.SWAYSOCK]);
    }
    assert.equal(box.runs, 2);
  },
  UNDER_SWAY,
);

for (const [what, remove] of Object.entries({
  'the private folder': (box) => rmSync(box.path('envshim'), { recursive: true }),
  'the configuration': (box) => rmSync(box.config, { recursive: true }),
  envshim: (box) => rmSync(box.envshim),
}))
  onNativeLauncher(
    `without ${what}, the real sway starts programs with the values of the login`,
    async (box) => {
      box.script(`${LIVE}export A=1`);
      const pressKey = await startSway(box);
      remove(box);
      assert.equal((await pressKey()).A, '1');
    },
    UNDER_SWAY,
  );
