import assert from 'node:assert/strict';
import { readFileSync, realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { program } from '../support/machine.ts';

const BASHRC = 'alias ll="ls -l"\n';

/** A first hour with the command in the folder `installed`, from `setup` to `remove --all`. */
export function tryAsNewUser(box, installed) {
  const env = { SHELL: program('bash'), PATH: `${installed}:${box.path('.local/bin')}:${box.tools}:/usr/bin:/bin` };
  const envshim = (...args) => box.run([`${installed}/envshim`, ...args], { env }).exits(0);
  // Neither Node nor the tools that a package manager's wrapper script needs.
  const bare = { PATH: `${box.path('.local/bin')}:${box.real}` };
  const inNewShell = () => box.run([program('bash'), '-ic', 'echo "<$GREETING>"'], { env: bare, detached: true });
  box.write('.bashrc', BASHRC);

  envshim('setup', 'shell', '--yes');
  envshim('set', 'GREETING=hello there');
  inNewShell().says(/^<hello there>$/m);

  box.link(`${box.real}/printenv`, program('printenv'));
  envshim('add', 'printenv', '--yes');
  assert.equal(box.run(['printenv', 'GREETING'], { env: bare }).quiet().out, 'hello there\n');
  const launcher = realpathSync(box.path('.local/bin/printenv'));
  assert.equal(readFileSync(launcher, 'latin1').slice(0, 4), '\x7fELF');
  assert.ok(box.read('.bashrc').includes(`for _envshim in ~/'${relative(box.home, launcher)}' `));

  envshim('remove', '--all', '--yes');
  inNewShell().says(/^<>$/m);
  assert.equal(box.read('.bashrc'), BASHRC);
  for (const path of ['.profile', '.local/bin/printenv', launcher]) assert.ok(!box.exists(path), path);
  assert.match(box.read('.config/envshim/env'), /hello there/);
}
