import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { onNativeLauncher } from '../support/sandbox.ts';

const SETUPS = {
  'a printenv script': 'export A=one B=two\nprintenv',
  'exports, a cache and a warning': '# envshim: exports once cache=1h watch=~/x typo\nexport A=one B=two',
};

/** The launcher's calls between its own execve and the target's, as [name, how many of that name so far]. */
function systemCalls(box) {
  box.run(['strace', '-o', '../trace', 'app', '/dev/null']);
  const names = box.read('../trace').match(/^\w+(?=\()/gm);
  const counts = {};
  return names.slice(1, names.indexOf('execve', 1)).map((name) => {
    counts[name] = (counts[name] ?? 0) + 1;
    return [name, counts[name]];
  });
}

/** glibc gives up before main if these fail, as it would in the target. brk fails otherwise: see the memory limit. */
const LEFT_OUT = ['arch_prctl', 'mprotect', 'brk'];

for (const [setup, body] of Object.entries(SETUPS)) {
  for (const error of ['EIO', 'ENOMEM', 'EINTR']) {
    onNativeLauncher(
      `with ${setup}, the target starts whichever system call fails with ${error}`,
      (box) => {
        box.script(body);
        box.envFile('C=three');
        const afresh = () =>
          ['.cache', '.local'].map((path) => rmSync(box.path(path), { recursive: true, force: true }));
        const calls = systemCalls(box).filter(([name]) => !LEFT_OUT.includes(name));
        assert.ok(calls.length > 50);
        const failures = calls.flatMap(([name, nth]) => {
          afresh();
          const inject = ['strace', '-o', '../trace', '-e', `inject=${name}:error=${error}:when=${nth}`];
          const { status, variables, err } = box.run([...inject, 'app', '/proc/self/environ'], {
            env: { KEPT: '1', ENVSHIM_TIMEOUT: '1s' },
          });
          // The number of reads varies, so the fault may have been left for the target.
          if (/\nexecve\(.*INJECTED/s.test(box.read('../trace'))) return [];
          const isWhole = ['one two', 'undefined undefined'].includes(`${variables.A} ${variables.B}`);
          return status === 0 && variables.KEPT && isWhole ? [] : `${name} ${nth}: status ${status} ${err}`;
        });
        assert.deepEqual(failures, []);
      },
      { requires: ['strace'] },
    );
  }
}

const LIMITS = {
  descriptors: ['-n', [4, 5, 6, 7, 8, 9, 10, 11, 12, 13]],
  processes: ['-u', [1, 2]],
  'file size': ['-f', [0]],
  memory: ['-v', [4000, 4500, 5000, 6000, 8000]],
  stack: ['-s', [48, 64, 96, 128]],
};

for (const [resource, [flag, values]] of Object.entries(LIMITS)) {
  onNativeLauncher(
    `under a tight limit on ${resource}, the target starts wherever it would without the shim`,
    (box) => {
      box.script('# envshim: cache=1h typo\nprintf "BIG=%0100000d\\n" 0; printenv');
      const starts = (folder, value) =>
        box.bash(`ulimit ${flag} ${value}; exec ${folder}/app /proc/self/environ`).status === 0;
      const possible = values.filter((value) => starts(box.real, value));
      assert.notDeepEqual(possible, []);
      assert.deepEqual(
        possible.filter((value) => !starts(box.shims, value)),
        [],
      );
    },
    { ordinary: true },
  );
}

onNativeLauncher(
  'a blocked signal that musl reserves for itself stays blocked',
  (box) => {
    box.script('echo A=1');
    const blockAndStart = `import os, signal
signal.pthread_sigmask(signal.SIG_BLOCK, [34])
os.execvp('app', ['app', '/proc/self/status'])`;
    box.run(['python3', '-c', blockAndStart]).says(/^SigBlk:\s+0+200000000$/m);
  },
  { requires: ['python3'] },
);
