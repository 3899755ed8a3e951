import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { GOOD_AND_BROKEN } from '../support/samples.ts';
import { onNativeLauncher } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

/** Stops, resumes and interrupts a job in a login shell under tmux. Returns the screen. */
async function juggleJob(box, shell, name) {
  const tmux = (...args) =>
    box.run(['tmux', '-S', box.path(`../${name}`), '-f', '/dev/null', ...args], { env: { SHELL: shell } });
  const screen = () => tmux('capture-pane', '-p').out.trimEnd();
  const press = async (keys, result) => {
    tmux('send-keys', ...keys);
    await until(() => result.test(screen()), screen);
  };
  tmux('new-session', '-d', '-x', '200').exits(0);
  box.atEnd(() => tmux('kill-server'));
  await press([], /ready>$/);
  await press(['echo "$0 $- $FROM_SCRIPT."; sh -c "echo running; exec cat"', 'Enter'], /\nrunning$/);
  await press(['C-z'], /Stopped.*\nready>$/);
  await press(['fg', 'Enter'], /fg\nsh -c.*$/);
  await press(['twice', 'Enter'], /twice\ntwice$/);
  await press(['C-c'], /\^C\nready>$/);
  await press(['echo $?; jobs', 'Enter'], /\n130\nready>$/);
  return screen().slice(screen().indexOf('ready>'));
}

for (const [kind, { script, value }] of Object.entries(GOOD_AND_BROKEN)) {
  onNativeLauncher(
    `with ${kind}, job control in tmux is as without the shim`,
    async (box) => {
      box.script(script);
      box.write('.bash_profile', 'PS1="ready> "');
      const direct = await juggleJob(box, program('bash'), 'direct');
      assert.equal(
        await juggleJob(box, box.shim('bash'), 'shimmed'),
        direct.replace(/^(-bash \w+ )\./m, `$1${value}.`),
      );
    },
    { requires: ['tmux'] },
  );
}
