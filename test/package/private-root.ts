import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';

const PATH = '/usr/sbin:/usr/bin:/sbin:/bin';

/** Covers all that dpkg, useradd or a login writes to. /tmp stays shared, so that packages can come in. */
const MOUNT_AND_WAIT = `
exec 3<"$1"
mount -t tmpfs -o mode=755 tmpfs /run
for folder in /etc /usr /var; do
  mkdir -p /run/upper$folder /run/work$folder
  mount -t overlay -o lowerdir=$folder,upperdir=/run/upper$folder,workdir=/run/work$folder overlay $folder
done
mount -t tmpfs -o mode=755 tmpfs /home
[ "$1" = /usr/bin/node ] || install /dev/fd/3 /usr/bin/node
echo ready
exec cat >/dev/null`;

export interface Ran {
  status: number | null;
  out: string;
  err: string;
}

/** A view of the machine whose changes stay in memory, for as long as one waiting process holds its mounts. */
export class PrivateRoot {
  readonly #holder: ChildProcess;

  private constructor(holder: ChildProcess) {
    this.#holder = holder;
  }

  static async open(): Promise<PrivateRoot> {
    const holder = spawn('unshare', ['-m', 'sh', '-ec', MOUNT_AND_WAIT, 'sh', process.execPath], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    if ((await text(holder.stdout)) !== 'ready\n') throw new Error('the private root could not be mounted');
    return new PrivateRoot(holder);
  }

  /** Runs shell code as root. */
  run(code: string, ...args: string[]): Ran {
    const argv = ['--mount', '--target', String(this.#holder.pid), 'sh', '-ec', code, 'sh', ...args];
    const { status, stdout, stderr } = spawnSync('nsenter', argv, {
      stdio: ['ignore', 'pipe', 'pipe'],
      env: { PATH, HOME: '/home' },
      encoding: 'utf8',
    });
    return { status, out: stdout, err: stderr };
  }

  /** Runs code in a login of the account's own shell. */
  login(account: string, code: string): Ran {
    return this.run(
      `IFS=: read -r name _ uid gid _ home shell <<END
$(getent passwd "$1")
END
cd "$home"
exec setpriv --reuid "$uid" --regid "$gid" --clear-groups env -i HOME="$home" USER="$name" SHELL="$shell" PATH=/usr/bin:/bin "$shell" -lc "$2"`,
      account,
      code,
    );
  }

  async close(): Promise<void> {
    this.#holder.stdin?.end();
    await once(this.#holder, 'exit');
  }
}
