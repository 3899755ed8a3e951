import { program } from './machine.ts';

/** Runs shell code on a private session bus. In it, `service` has the bus start a service, and prints that one's environment. */
export function onPrivateBus(box, code, env = {}) {
  const probe = box.write('service', '#!/bin/sh\ncat /proc/$$/environ > "$0.environ"\nexit 1', 0o755);
  box.write('services/test.Probe.service', `[D-BUS Service]\nName=test.Probe\nExec=${probe}\n`);
  const config = box.write(
    'bus.conf',
    `<busconfig><type>session</type><listen>unix:dir=${box.home}</listen><servicedir>${box.path('services')}</servicedir>
    <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`,
  );
  const service =
    'service() { dbus-send --session --print-reply --dest=test.Probe / test.Probe.Start >/dev/null 2>&1; cat ~/service.environ; }';
  return box.run(
    [program('dbus-run-session'), `--config-file=${config}`, '--', '/bin/sh', '-c', `${service}\n${code}`],
    { env },
  );
}
