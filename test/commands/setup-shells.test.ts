import { rmSync } from 'node:fs';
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
