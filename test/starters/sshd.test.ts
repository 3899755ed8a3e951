import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { program } from '../support/machine.ts';
import { PRIVATE_MOUNTS, passwdWith, TESTER, withMounts } from '../support/namespace.ts';
import { GOOD_AND_BROKEN } from '../support/samples.ts';
import { onNativeLauncher } from '../support/sandbox.ts';
import { Terminal, until } from '../support/terminal.ts';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** An sshd for which "tester" exists, with a shim as its shell. Returns the client's flags. */
async function startServer(box) {
  const key = box.path('../key');
  box.run(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', key]).exits(0);
  const port = await freePort();
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${key}`,
    `AuthorizedKeysFile ${key}.pub`,
    'StrictModes no',
    'UsePAM no',
    'PidFile none',
  ];
  for (const folder of ['../run/sshd', '../log']) mkdirSync(box.path(folder), { recursive: true });
  const mounts = {
    '/etc/passwd': passwdWith(box, box.shim('bash')),
    '/run': box.path('../run'),
    '/var/log': box.path('../log'),
  };
  box.run(['chown', '-hR', `${TESTER}`, box.home]).exits(0);

  const log = box.write('../sshd.log', '');
  box.start(
    withMounts(mounts, [program('sshd'), '-D', '-E', log, '-f', box.write('../sshd_config', settings.join('\n'))]),
    { stdio: 'ignore' },
  );
  await until(
    () => box.read(log).includes('listening'),
    () => box.read(log),
  );
  const client = [
    'Host box',
    'HostName 127.0.0.1',
    `Port ${port}`,
    'User tester',
    `IdentityFile ${key}`,
    'StrictHostKeyChecking no',
    'UserKnownHostsFile /dev/null',
    'LogLevel error',
  ];
  return ['-F', box.write('../ssh_config', client.join('\n'))];
}

for (const [kind, { script, value }] of Object.entries(GOOD_AND_BROKEN)) {
  onNativeLauncher(
    `with ${kind} and a shim as the account's shell, ssh logs in, runs a command and copies a file`,
    async (box) => {
      box.script(script);
      const flags = await startServer(box);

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
