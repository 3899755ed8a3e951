import assert from 'node:assert/strict';
import { renameSync, rmSync } from 'node:fs';
import { program } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const WAYS = [
  ['bash', '-lc', {}],
  // Bash reads ~/.bashrc for a command if it sees that sshd started it.
  ['bash', '-c', { SSH_CLIENT: '::1 1 22' }],
  ['zsh', '-lc', {}],
  ['zsh', '-c', {}],
  ['fish', '-c', {}],
  ['dash', '-lc', {}],
];

for (const [name, flags, more] of WAYS) {
  scenario(
    `after setup, ${name} ${flags} has the variables, and goes on in silence without the launcher`,
    (box) => {
      const data = box.path(`it's "a" $place\\`);
      const env = { SHELL: program(name), ...more };
      box.write('.bashrc', 'set -eu\ncase $- in *i*) ;; *) return 0;; esac\n');
      box.write('.profile', 'set -eu\n');
      box.envFile('A=1\n');
      box.cli('setup', 'shell', '--yes', { ...env, XDG_DATA_HOME: data }).exits(0);
      const start = () => box.run([program(name), flags, '/usr/bin/env -0'], { env }).quiet();
      start().has({ A: '1' });
      rmSync(data, { recursive: true });
      start().has({ A: undefined });
    },
    { requires: [name] },
  );
}

for (const name of ['bash', 'zsh', 'fish', 'dash']) {
  scenario(
    `the lines that setup writes for ${name} serve a home with another path`,
    (box) => {
      const at = (home) => ({ SHELL: program(name), HOME: box.path(home) });
      box.write('first/.config/envshim/env', 'A=1\n');
      box.cli('setup', 'shell', '--yes', at('first')).exits(0);
      renameSync(box.path('first'), box.path('the second'));
      const env = at('the second');
      box
        .run([program(name), '-lc', '/usr/bin/env -0'], { env })
        .quiet()
        .has({ A: '1' });
      assert.ok(box.cli('status', '--json', env).json.reach.find(({ what }) => what === 'shell').through);
      assert.equal(box.cli('setup', 'shell', '--yes', '--json', env).json.id, null);
    },
    { requires: [name] },
  );
}
