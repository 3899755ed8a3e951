import { PRIVATE_MOUNTS, TESTER, withMounts } from '../support/namespace.ts';
import { scenario } from '../support/sandbox.ts';

scenario(
  'with HOME unset, a command finds the home of an account that only NSS knows',
  (box, t) => {
    const record = { userName: 'tester', uid: TESTER, gid: TESTER, homeDirectory: box.home };
    box.link(`../run/userdb/${TESTER}.user`, box.write('../run/userdb/tester.user', JSON.stringify(record)));
    box.envFile('A=1\n');
    const mounts = {
      '/run': box.path('../run'),
      '/etc/passwd': box.write('../passwd', ''),
      '/etc/nsswitch.conf': box.write('../nsswitch.conf', 'passwd: files systemd\n'),
    };
    const handOver = ['sh', '-c', `chown -R ${TESTER} "$HOME" && exec "$@"`, 'sh'];
    const asTester = ['setpriv', `--reuid=${TESTER}`, `--regid=${TESTER}`, '--clear-groups', 'env', '-u', 'HOME'];
    const run = (...argv: string[]) =>
      box.run(withMounts(mounts, [...handOver, ...asTester, ...argv]), { uid: 0, gid: 0 });
    if (!run('getent', 'passwd', 'tester').out.includes(box.home)) return t.skip('needs nss-systemd');
    run(box.envshim, 'set', 'B=2').exits(0);
    run(box.envshim, 'print').exits(0).says(/A='1'/, /B='2'/);
  },
  { ordinary: true, requires: PRIVATE_MOUNTS },
);
