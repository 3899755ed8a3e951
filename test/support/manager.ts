// A real `systemd --user` with the generator, and its dbus-daemon. /run is private, and the cgroups are plain files.

import { chmodSync } from 'node:fs';
import { PRIVATE_MOUNTS } from './namespace.ts';
import { until } from './terminal.ts';

export const REAL_MANAGER = { requires: [...PRIVATE_MOUNTS, 'systemctl', 'dbus-daemon', 'nsenter'] };

const UNITS = {
  'default.target': 'Wants=dbus.socket dbus.service',
  'basic.target': '',
  'dbus.socket': '[Socket]\nListenStream=%t/bus\nSlice=-.slice',
  'dbus.service': `Requires=dbus.socket\nAfter=dbus.socket\n[Service]\nSlice=-.slice
ExecStart=/usr/bin/dbus-daemon --session --address=systemd: --nofork --nopidfile --systemd-activation`,
};

const START = `
for folder in /run /sys/fs/cgroup; do mount -t tmpfs none $folder; done
mount --bind cgroup /proc/$$/cgroup
for group in /sys/fs/cgroup/systemd/ /sys/fs/cgroup/systemd/init.scope /sys/fs/cgroup/systemd/dbus.socket /sys/fs/cgroup/systemd/dbus.service \\
  /sys/fs/cgroup/systemd/app.slice /sys/fs/cgroup/systemd/app.slice/envshim-publish.service
do mkdir -p $group; : > $group/cgroup.procs; done
mkdir -p /run/systemd/system /run/systemd/user-environment-generators
ln -s "$1" /run/systemd/user-environment-generators/60-envshim
exec /usr/lib/systemd/systemd --user`;

export async function startManager(box) {
  for (const [name, text] of Object.entries(UNITS))
    box.write(`units/${name}`, `[Unit]\nDefaultDependencies=no\n${text}\n`);
  box.write('cgroup', '1:name=systemd:/\n');
  box.write('run/.keep', '');
  chmodSync(box.path('run'), 0o700);
  const probe = box.write('service', '#!/bin/sh\ncat /proc/$$/environ > "$0.environ"\nexit 1', 0o755);
  box.write('.local/share/dbus-1/services/test.Probe.service', `[D-BUS Service]\nName=test.Probe\nExec=${probe}\n`);
  Object.assign(box.env, {
    XDG_RUNTIME_DIR: box.path('run'),
    DBUS_SESSION_BUS_ADDRESS: `unix:path=${box.path('run/bus')}`,
  });
  const env = {
    SYSTEMD_UNIT_PATH: `${box.path('units')}:${box.path('.config/systemd/user')}`,
    SYSTEMD_GENERATOR_PATH: box.path('none'),
    XDG_DATA_HOME: box.path('.local/share'),
  };
  const { pid } = box.start(['unshare', '-mn', '/bin/sh', '-ec', START, 'sh', box.envshim], { env, stdio: 'ignore' });
  const isUp = () => box.run(['busctl', '--user', 'status', 'org.freedesktop.systemd1']).status === 0;
  await until(() => box.exists('run/bus') && isUp());

  const sh = (code) =>
    box.run(['nsenter', '-m', '-t', String(pid), `--wd=${box.home}`, '/bin/sh', '-ec', code]).exits(0);
  return {
    sh,
    /** The values of these names in the manager. */
    values(...names) {
      const all = sh('systemctl --user show-environment --output=json').json;
      return names.map((name) => all[name]);
    },
    /** A service that dbus-daemon starts by itself. */
    busService: () => sh('dbus-send --print-reply --dest=test.Probe / a.b.c >/dev/null 2>&1 || cat service.environ'),
  };
}
