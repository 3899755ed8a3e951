import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { PRIVATE_MOUNTS } from '../support/namespace.ts';
import { GOOD_AND_BROKEN } from '../support/samples.ts';
import { onNativeLauncher } from '../support/sandbox.ts';
import { startSshd } from '../support/sshd.ts';
import { Terminal } from '../support/terminal.ts';

for (const [kind, { script, value }] of Object.entries(GOOD_AND_BROKEN)) {
  onNativeLauncher(
    `with ${kind} and a shim as the account's shell, ssh logs in, runs a command and copies a file`,
    async (box) => {
      box.script(script);
      const flags = await startSshd(box);

      const terminal = new Terminal(box, `ssh ${flags.join(' ')} box`);
      await terminal.answer(/\$ $/, 'shopt -q login_shell && echo "login:$0:$FROM_SCRIPT."; exit 3\r');
      await terminal.answer(new RegExp(`login:-bash:${value}\\.`));
      assert.equal(await terminal.status, 3);

      assert.equal(
        box.run(['ssh', ...flags, 'box', 'printf "%s|" "$FROM_SCRIPT" "a  b"; cat'], { input: 'stdin' }).exits(0).out,
        `${value}|a  b|stdin`,
      );

      const original = box.write('../original', randomBytes(1_000_000));
      box.run(['scp', '-O', ...flags, original, 'box:copy']).exits(0);
      box.run(['scp', '-O', ...flags, 'box:copy', '../back']).exits(0);
      assert.ok(readFileSync(box.path('../back')).equals(readFileSync(original)));
    },
    { requires: [...PRIVATE_MOUNTS, 'sshd', 'ssh', 'scp'] },
  );
}
