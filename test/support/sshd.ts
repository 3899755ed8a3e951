import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { program } from './machine.ts';
import { passwdWith, TESTER, withMounts } from './namespace.ts';
import { until } from './terminal.ts';

/** An sshd for which "tester" exists, with a shim as its shell. Returns the client's flags. */
export async function startSshd(box) {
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

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
