import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { buildNativeLauncher } from '../../scripts/build/native.ts';
import { needs, ROOT } from '../support/machine.ts';

test(
  'the black-box tests pass with the C host under the sanitizers',
  needs('the native launcher', 'the sanitizers'),
  async () => {
    const launcher = `${ROOT}/build/native/envshim-sanitized`;
    // The sanitizers need the system's own C library.
    process.env.CC ||= 'cc';
    await buildNativeLauncher(launcher, { sanitize: true });
    const files = ['launch', 'settings'].flatMap((folder) =>
      readdirSync(`${ROOT}/test/${folder}`).map((name) => `test/${folder}/${name}`),
    );
    const { status, stdout } = spawnSync(
      process.execPath,
      ['--import', 'tsx', '--test', '--test-reporter=tap', ...files],
      {
        cwd: ROOT,
        env: { ...process.env, NODE_TEST_CONTEXT: undefined, NATIVE_LAUNCHER: launcher },
        encoding: 'utf8',
      },
    );
    assert.equal(status, 0, stdout.match(/^not ok.*(\n .*)*/gm)?.join('\n'));
    assert.match(stdout, /^# pass \d\d/m);
  },
);
