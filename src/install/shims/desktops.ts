import { basename, isAbsolute, join, relative } from 'node:path';
import { targetOf } from '../../machine/programs.ts';
import { isSystemdRunning } from '../../machine/systemd.ts';
import { linkAt, matching, textAt } from '../../user/paths.ts';
import { desktopIn } from './exec-lines.ts';

/** Started at login even where no session file says so. */
const WELL_KNOWN = ['sway', 'awesome', 'Hyprland', 'niri', 'i3', 'river', 'labwc', 'wayfire', 'bspwm', 'dwm', 'dwl'];

/** These hand the session to systemd's user manager. */
const STARTED_BY_SYSTEMD = /^(gnome-session.*|startplasma.*|plasma-dbus-run-session-if-needed|niri-session|uwsm)$/;

/** One entry in a display manager's menu. */
export interface DesktopSession {
  file: string;
  /** The value of `Exec=`. */
  command: string;
  /** The program in it, as written. */
  program: string;
}

/** Of several files with one name, the first in XDG_DATA_DIRS counts, and `Hidden=true` there deletes the entry. */
export function desktopSessions(): DesktopSession[] {
  const dataDirectories = (process.env.XDG_DATA_DIRS || '/usr/local/share:/usr/share').split(':').filter(isAbsolute);
  const byName = new Map<string, string>();
  for (const data of dataDirectories)
    for (const file of ['wayland-sessions', 'xsessions'].flatMap((kind) => matching(join(data, kind, '*.desktop'))))
      if (!byName.has(relative(data, file))) byName.set(relative(data, file), file);
  return [...byName.values()].flatMap((file) => {
    const command = valueOfKey('Hidden', file) === 'true' ? undefined : valueOfKey('Exec', file);
    const program = desktopIn(command ?? '');
    return command && program ? [{ file, command, program }] : [];
  });
}

function valueOfKey(key: string, file: string): string | undefined {
  const entry = textAt(file).replace(/^\[(?!Desktop Entry\])[^\n]*(?:\n(?!\[)[^\n]*)*/gm, '');
  return new RegExp(`^[ \\t]*${key}[ \\t]*=(.*)`, 'm').exec(entry)?.[1]?.trim();
}

/** The names of the installed desktops that only a shim can reach. */
export function desktopsToShim(): string[] {
  return installedDesktops().filter((name) => !isStartedBySystemd(name));
}

export function installedDesktops(): string[] {
  const names = new Set(desktopSessions().map(({ program }) => basename(program)));
  return [...names].filter((name) => targetOf(name)).sort();
}

export function isStartedBySystemd(name: string): boolean {
  return STARTED_BY_SYSTEMD.test(name) && isSystemdRunning();
}

export function isDesktopProgram(name: string, sessions: readonly DesktopSession[]): boolean {
  return WELL_KNOWN.includes(name) || sessions.some(({ program }) => basename(program) === name);
}

/** The name of the enabled display manager, such as `gdm3`. */
export function displayManager(etc: string): string | undefined {
  const unit = linkAt(join(etc, 'systemd/system/display-manager.service'));
  return basename(unit ?? textAt(join(etc, 'X11/default-display-manager')).trim(), '.service') || undefined;
}
