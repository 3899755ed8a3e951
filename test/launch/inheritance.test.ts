import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { BOURNE_SHELLS } from '../support/samples.ts';
import { onBothLaunchers, onNativeLauncher } from '../support/sandbox.ts';

/** Runs `command` with the target direct and then shimmed, and wants the same output. */
function assertSameAsDirect(box, command) {
  const [direct, shimmed] = [box.real, box.shims].map((folder) =>
    box.bash(command.replaceAll('@', `${folder}/`)).exits(0),
  );
  assert.notEqual(direct.out, '');
  assert.equal(shimmed.quiet().bytes, direct.bytes);
}

onBothLaunchers('arguments arrive as bytes, and none is interpreted', (box) => {
  box.script('printenv');
  box.shim('printf', program('printf'));
  assertSameAsDirect(box, String.raw`@printf '[%s]' --help '' 'a b' '$x' $'\xff\n' --version`);
});

onBothLaunchers('stdin, the umask, the working directory and the exit status pass through', (box) => {
  box.script('cat >/dev/null; cd /; umask 0; echo A=1');
  box.shim('sh', program('sh'));
  assertSameAsDirect(box, `umask 027; echo input | @sh -c 'cat; umask; pwd; exit 7'; echo $?`);
});

onBothLaunchers('the standard streams still block', (box) => {
  box.script('echo A=1');
  assertSameAsDirect(box, ': | @app /proc/self/fdinfo/{0,1} | grep flags');
});

for (const [shell, firstLine] of Object.entries({ ...BOURNE_SHELLS, fish: '#!/usr/bin/fish' })) {
  onBothLaunchers(
    `what a ${shell} script leaves alone arrives byte for byte`,
    (box) => {
      box.script('printenv', firstLine);
      const odd = String.raw`env a.b=1 'BASH_FUNC_f%%=() { :; }' RAW=$'\xff\xe0' BREAKS=$'é\nY=z' CDPATH=::x: PS1='$ ' SHLVL=7 OLDPWD=/tmp`;
      const entries = (folder) => box.bash(`${odd} ${folder}/app /proc/self/environ`).quiet().bytes.split('\0');
      assert.deepEqual(
        entries(box.shims)
          .filter((entry) => !entry.startsWith('ENVSHIM_'))
          .sort(),
        entries(box.real).sort(),
      );
    },
    { requires: [shell] },
  );
}

onNativeLauncher('the target keeps the process id, and has no child', (box) => {
  box.script('sleep 0.2 >/dev/null & echo A=1');
  box.shim('sh', program('sh'));
  const result = box.run(['sh', '-c', 'echo $$; exec cat /proc/$$/task/$$/children']);
  assert.equal(result.out, `${result.pid}\n`);
});

onNativeLauncher('open and closed descriptors stay as they were', (box) => {
  box.script('printenv');
  box.shim('ls', program('ls'));
  assertSameAsDirect(box, '@ls /proc/self/fd 5</dev/null 10>/dev/null 11</dev/null 200</dev/null');
  assertSameAsDirect(box, '@ls /proc/self/fd <&- 2>&-');
  assertSameAsDirect(box, 'echo text >file; { read -n2; @app /proc/self/fdinfo/7 | head -2; } 7<file <&7');
});

onNativeLauncher('ignored and blocked signals, and limits, stay as they were', (box) => {
  box.script('printenv');
  for (const how of ['', '--ignore-signal=HUP,CHLD,PIPE,INT', '--block-signal=TERM,CHLD,USR1,PIPE']) {
    assertSameAsDirect(box, `env ${how} @app /proc/self/status | grep -E '^Sig(Ign|Blk|Pnd)|^ShdPnd'`);
  }
  assertSameAsDirect(box, 'ulimit -Sn 100; @app /proc/self/limits');
});

onNativeLauncher('a broken NODE_OPTIONS and a PATH without node do not matter', (box) => {
  box.script('echo A=1');
  box
    .launch({ NODE_OPTIONS: '--require /nowhere', PATH: `${box.shims}:${box.real}` })
    .quiet()
    .has({ A: '1' });
});
