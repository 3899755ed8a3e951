import { dirname } from 'node:path';
import { ownEnvironment } from '../../hosts/node/system.ts';
import { sessionNames } from '../../launch/session/marks.ts';
import { places } from '../../user/places.ts';
import { withSourced } from '../files.ts';
import { everyStartupFile, familyOf } from '../startup-files.ts';

export { TRIAL } from '../../launch/base/own-variables.ts';

const LOGIN_PATH = ['/usr/local/bin', '/usr/bin', '/bin'];
/** What the login program gives, and no startup file. */
const OF_THE_SESSION = ['USER', 'LOGNAME', 'XDG_RUNTIME_DIR', 'DBUS_SESSION_BUS_ADDRESS', 'ENVSHIM_CONFIG', 'TMPDIR'];
/** These may have come from either. */
const OF_EITHER = ['LANG', 'ZDOTDIR', 'XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'XDG_STATE_HOME', 'XDG_CACHE_HOME'];
/** Without its agent, a profile would start another, and note that one's address for every later terminal. */
const STARTED_AGENT = /\/ssh-\w+\/agent\.\d+$|\/\.ssh\/agent\//;

/** What a desktop adds for its terminals. */
export const IN_A_WINDOW = { TERM: 'xterm-256color', DISPLAY: ':0', WAYLAND_DISPLAY: 'wayland-1' };

export type Variables = Record<string, string>;

export interface TrialRequest {
  /** The shell's path. */
  shell: string;
  way: 'login' | 'terminal';
  environment: Variables;
  /** The names whose lines are wanted. Even with none, the files that are read are noted. */
  trace?: readonly string[];
}

export interface Trial extends TrialRequest {
  /** Private, and gone afterwards. */
  folder: string;
  /** The folder of the programs that stand in for desktops. */
  standIns: string;
  /** The names and paths that they stand in for. */
  starters: string[];
}

/** What a login starts with, before any startup file and any load. */
export function bareEnvironment(shell: string): Variables {
  const loaded = sessionNames(ownEnvironment());
  const assigned = new Set(
    withSourced(everyStartupFile().map(({ path }) => path)).flatMap((file) => file.assignments.map(({ name }) => name)),
  );
  const passed = [
    ...OF_THE_SESSION,
    ...OF_EITHER.filter((name) => !assigned.has(name) && !loaded.has(name)),
    ...(STARTED_AGENT.test(process.env.SSH_AUTH_SOCK ?? '') ? ['SSH_AUTH_SOCK', 'SSH_AGENT_PID'] : []),
  ];
  // Without a locale that is installed, fish garbles the UTF-8 that it inherits. A desktop has one.
  const needsLocale = familyOf(shell) === 'fish' && !(passed.includes('LANG') && process.env.LANG);
  return {
    ...(needsLocale && { LC_CTYPE: 'C.UTF-8' }),
    ...Object.fromEntries(passed.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : []))),
    HOME: places().home,
    SHELL: shell,
    PATH: [...new Set([...LOGIN_PATH, dirname(shell)])].join(':'),
  };
}

/** What a login on this text console adds. Profiles start the desktop on the first. */
export function onConsole(number: number): Variables {
  return { TERM: 'linux', XDG_VTNR: String(number), XDG_SESSION_TYPE: 'tty' };
}

/** The terminal that the files take themselves to be on. */
export function terminalOf({ way, environment: { XDG_VTNR } }: TrialRequest): string {
  return way === 'login' && XDG_VTNR ? `/dev/tty${XDG_VTNR}` : '/dev/pts/0';
}
