import { basename, join } from 'node:path';
import { splitWords } from '../../launch/config/words.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { OWN_NAME } from '../../launch/program/launcher-file.ts';
import { targetOf } from '../../machine/programs.ts';
import { hasSystemd } from '../../machine/systemd.ts';
import { readShell } from '../../shell/reader/read.ts';
import { programOf, textOf } from '../../shell/reader/words.ts';
import { linkAt, matching, textAt } from '../../user/paths.ts';

/** Started at login even where no session file says so. */
const WELL_KNOWN = ['sway', 'awesome', 'Hyprland', 'niri', 'i3', 'river', 'labwc', 'wayfire', 'bspwm', 'dwm', 'dwl'];

/** These hand the session to systemd's user manager. */
const STARTED_BY_SYSTEMD = /^(gnome-session.*|startplasma.*|plasma-dbus-run-session-if-needed|niri-session|uwsm)$/;

/** These start the desktop that a later word names. */
const WRAPPERS = new Set(['env', 'exec', 'dbus-run-session', 'dbus-launch', 'ssh-agent', 'systemd-cat']);
const TAKES_A_VALUE = new Set(['-u', '--unset', '-C', '--chdir', '-t', '--config-file']);

/** One entry in a display manager's menu. */
export interface DesktopSession {
  file: string;
  /** The value of `Exec=`. */
  command: string;
  /** The program in it, as written. */
  program: string;
}

export function desktopSessions(): DesktopSession[] {
  const dataDirectories = process.env.XDG_DATA_DIRS || '/usr/local/share:/usr/share';
  const folders = dataDirectories
    .split(':')
    .flatMap((data) => [join(data, 'wayland-sessions'), join(data, 'xsessions')]);
  const files = folders.flatMap((folder) => matching(join(folder, '*.desktop')));
  return files.flatMap((file) => {
    const command = /^Exec *= *(.*?)\r?$/m.exec(textAt(file))?.[1];
    const program = programIn(splitWords(command ?? ''));
    return command && program ? [{ file, command, program }] : [];
  });
}

/** Looks past wrappers, their flags and assignments, and into `sh -c`. */
function programIn([word, ...rest]: readonly string[]): string | undefined {
  if (word === undefined) return undefined;
  const code = isShellName(basename(word)) ? rest.findIndex((flag) => /^-\w*c$/.test(flag)) + 1 : 0;
  if (code > 0) return programIn(lastCommand(rest[code] ?? ''));
  if (TAKES_A_VALUE.has(word)) return programIn(rest.slice(1));
  return WRAPPERS.has(basename(word)) || /^-|=/.test(word) ? programIn(rest) : word;
}

/** What comes before the desktop only prepares for it, and what follows it in a pipeline only takes its output. */
function lastCommand(code: string): string[] {
  const commands = readShell(code).commands.filter(
    ({ words, runsIn, start, blocks }) =>
      words.length > 0 && (runsIn === 'shell' || blocks.some((block) => block.start === start)),
  );
  const last = commands.find((command) => programOf(command) === 'exec') ?? commands.at(-1);
  return last?.words.map(({ pieces }) => textOf(pieces)) ?? [];
}

/** The names of the installed desktops that only a shim can reach. */
export function desktopsToShim(): string[] {
  return installedDesktops().filter((name) => !isStartedBySystemd(name));
}

export function installedDesktops(): string[] {
  const names = new Set(desktopSessions().map(({ program }) => basename(program)));
  return [...names].filter((name) => name !== OWN_NAME && !isShellName(name) && targetOf(name)).sort();
}

export function isStartedBySystemd(name: string): boolean {
  return STARTED_BY_SYSTEMD.test(name) && hasSystemd();
}

export function isDesktopProgram(name: string, sessions: readonly DesktopSession[]): boolean {
  return WELL_KNOWN.includes(name) || sessions.some(({ program }) => basename(program) === name);
}

/** The name of the enabled display manager, such as `gdm3`. */
export function displayManager(etc: string): string | undefined {
  const unit = linkAt(join(etc, 'systemd/system/display-manager.service'));
  return basename(unit ?? textAt(join(etc, 'X11/default-display-manager')).trim(), '.service') || undefined;
}
