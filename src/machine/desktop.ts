import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { splitWords } from '../launch/config/words.ts';
import { linkAt, textAt } from '../user/paths.ts';

/** Started at login even where no session file says so. */
const WELL_KNOWN = ['sway', 'awesome', 'Hyprland', 'niri', 'i3', 'river', 'labwc', 'wayfire', 'bspwm', 'dwm', 'dwl'];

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
  const files = folders.filter(existsSync).flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  return files.flatMap((file) => {
    const command = file.endsWith('.desktop') ? /^Exec *= *(.*?)\r?$/m.exec(textAt(file))?.[1] : undefined;
    const program = splitWords(command ?? '').find((word) => basename(word) !== 'env' && !word.includes('='));
    return command && program ? [{ file, command, program }] : [];
  });
}

export function isDesktopProgram(name: string, sessions: readonly DesktopSession[]): boolean {
  return WELL_KNOWN.includes(name) || sessions.some(({ program }) => basename(program) === name);
}

/** The name of the enabled display manager, such as `gdm3`. */
export function displayManager(etc: string): string | undefined {
  const unit = linkAt(join(etc, 'systemd/system/display-manager.service'));
  return basename(unit ?? textAt(join(etc, 'X11/default-display-manager')).trim(), '.service') || undefined;
}
