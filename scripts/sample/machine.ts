// The machine that the manual speaks of: the account "you" with sudo, sway, systemd, and envshim as npm installs it.
// It is this machine, with a read-only root and no network, in namespaces where a scratch folder stands in for what may change.

import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { shellQuote } from '../../src/launch/script/shells/posix.ts';
import { ROOT } from '../build/places.ts';

export const YOU = '54321';
const HOME = '/home/you';
const PACKAGE = 'lib/node_modules/envshim';

/**
 * The screen is cleared as a command starts. A prompt tells its number and the last status in the window's title.
 * A history would be saved just as the scratch folder is deleted.
 */
const PROMPTS = String.raw`PS0='\e[H\e[2J\e[3J' PS1='$ \[\e]2;$$.$((++_prompts)) $?\a\]'
[ -z "$BASH_VERSION" ] || case $- in *i*) bind 'set disable-completion on';; esac
unset HISTFILE
`;

export class Machine {
  readonly scratch: string;
  /** Where `/home/you` and `/usr/local` are, seen from outside. */
  readonly home: string;
  readonly local: string;
  /** Each path in the machine, and what stands in for it. */
  readonly mounts: Record<string, string> = {};
  readonly variables: Record<string, string> = {
    HOME,
    USER: 'you',
    LOGNAME: 'you',
    SHELL: '/bin/bash',
    TERM: 'xterm-256color',
    LANG: 'C.UTF-8',
    PATH: '/usr/local/bin:/usr/bin:/bin',
    XDG_RUNTIME_DIR: `/run/user/${YOU}`,
    XDG_DATA_DIRS: '/usr/local/share',
  };
  readonly #node: string;

  constructor(scratch: string, node: string) {
    this.scratch = scratch;
    this.home = join(scratch, 'home');
    this.local = join(scratch, 'local');
    this.#node = node;
    cpSync(join(ROOT, 'scripts/sample/home'), this.home, { recursive: true });
    for (const folder of ['home/.local/bin', 'homes/you', 'run/systemd/system', `run/user/${YOU}`])
      mkdirSync(join(scratch, folder), { recursive: true });
    for (const part of ['bin', 'dist', 'assets', 'package.json'])
      cpSync(join(ROOT, part), join(this.local, PACKAGE, part), { recursive: true });
    this.#write('local/bin/node', '');
    symlinkSync(`../${PACKAGE}/bin/envshim`, join(this.local, 'bin/envshim'));
    this.#write('local/share/wayland-sessions/sway.desktop', '[Desktop Entry]\nName=Sway\nExec=sway\n');
    const etc = {
      passwd: `${readFileSync('/etc/passwd', 'utf8')}you:*:${YOU}:${YOU}::${HOME}:/bin/bash\n`,
      group: `${readFileSync('/etc/group', 'utf8')}you:*:${YOU}:\n`,
      sudoers: 'Defaults !use_pty, !fqdn, !syslog\nyou ALL=NOPASSWD: ALL\n',
      profile: PROMPTS,
      'bash.bashrc': PROMPTS,
    };
    for (const [name, text] of Object.entries(etc))
      if (existsSync(`/etc/${name}`)) this.mounts[`/etc/${name}`] = this.#write(`etc/${name}`, text);
  }

  /** The command that starts the machine, and logs you in again whenever the shell ends. */
  boot(): string[] {
    const at = (path: string) => join(this.scratch, path);
    execFileSync('chown', ['-hR', `${YOU}:${YOU}`, this.home, at(`run/user/${YOU}`)]);
    const binds = [
      [tmpdir(), tmpdir()],
      [this.#node, at('local/bin/node')],
      [this.home, at('homes/you')],
      ...Object.entries(this.mounts).map(([path, standIn]) => [standIn, path]),
      [this.local, '/usr/local'],
      [at('run'), '/run'],
      [at('homes'), '/home'],
    ];
    const login = [
      ...['setpriv', `--reuid=${YOU}`, `--regid=${YOU}`, '--clear-groups', '--pdeathsig=keep', 'env', '-i'],
      ...Object.entries(this.variables).map(([name, value]) => `${name}=${value}`),
      ...['sh', '-c', 'while :; do bash --login; done'],
    ];
    const script = [
      ...binds.map((paths) => `mount --rbind ${paths.map(shellQuote).join(' ')}`),
      'mount -o remount,bind,ro /',
      `cd ${HOME}`,
      `chown ${YOU} /proc/self/fd/0`,
      `exec ${login.map(shellQuote).join(' ')}`,
    ];
    const namespaces = ['--mount', '--net', '--pid', '--mount-proc', '--kill-child'];
    return ['unshare', ...namespaces, '/bin/sh', '-e', this.#write('boot', script.join('\n'))];
  }

  #write(path: string, text: string): string {
    const file = join(this.scratch, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
    return file;
  }
}
