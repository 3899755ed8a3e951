// The files that each shell reads as it starts, in the order in which it reads them.

import { existsSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { baseDirectory } from '../launch/base/directories.ts';
import { isWithin, matching } from '../user/paths.ts';
import { places } from '../user/places.ts';
import { valueAfter, withSourced } from './files.ts';
import { isShellsOwn } from './reader/read.ts';

export type Shell = 'sh' | 'bash' | 'zsh' | 'fish';
/** A `session` is a graphical login, whose greeter and desktop each choose among its files. */
export type Reader = Shell | 'session';

export interface StartupFile {
  /** It need not exist. */
  path: string;
  reader: Reader;
  owner: 'system' | 'user';
  /** zsh reads a terminal's files in an interactive login too, and bash does not. */
  when: 'login' | 'terminal' | 'always';
  /** A new login reads another in its place: an earlier profile of bash's, or zsh's file from before ZDOTDIR is set. */
  isPassedOver: boolean;
}

type Row = [when: StartupFile['when'], folder: 'etc' | 'home' | 'config' | 'ZDOTDIR', ...names: string[]];

const BASH_PROFILES = ['.bash_profile', '.bash_login', '.profile'];
const FILES: Record<Reader, Row[]> = {
  bash: [
    ['login', 'etc', 'profile', 'profile.d/*.sh'],
    ['login', 'home', ...BASH_PROFILES],
    ['terminal', 'etc', 'bash.bashrc', 'bashrc'],
    ['terminal', 'home', '.bashrc'],
  ],
  sh: [
    ['login', 'etc', 'profile', 'profile.d/*.sh'],
    ['login', 'home', '.profile'],
  ],
  zsh: [
    ['always', 'etc', 'zshenv', 'zsh/zshenv'],
    ['always', 'ZDOTDIR', '.zshenv'],
    ['login', 'etc', 'zprofile', 'zsh/zprofile'],
    ['login', 'ZDOTDIR', '.zprofile'],
    ['terminal', 'etc', 'zshrc', 'zsh/zshrc'],
    ['terminal', 'ZDOTDIR', '.zshrc'],
    ['login', 'etc', 'zlogin', 'zsh/zlogin'],
    ['login', 'ZDOTDIR', '.zlogin'],
  ],
  fish: [
    ['always', 'config', 'fish/fish_variables', 'fish/conf.d/*.fish'],
    ['always', 'etc', 'fish/conf.d/*.fish', 'fish/config.fish'],
    ['always', 'config', 'fish/config.fish'],
  ],
  session: [
    ['login', 'etc', 'xprofile'],
    ['login', 'home', '.xprofile', '.xsessionrc', '.xsession', '.xinitrc'],
    ['login', 'config', 'plasma-workspace/env/*.sh', 'uwsm/env*'],
  ],
};

export const SHELLS: readonly Shell[] = ['bash', 'sh', 'zsh', 'fish'];
const BOURNE_SHELLS = new Set(['sh', 'dash', 'ash', 'ksh', 'ksh93', 'mksh', 'oksh', 'loksh', 'pdksh', 'yash', 'posh']);

/** Which of the four a shell's name or path stands for, if any. */
export function familyOf(shell: string): Shell | undefined {
  const name = basename(shell).replace(/-(static|[\d.]+)$/, '');
  return BOURNE_SHELLS.has(name) ? 'sh' : SHELLS.find((each) => each === name);
}

/** What a new login or terminal reads, in order. */
export function filesReadAt(start: 'login' | 'terminal', shell: Shell, etc = '/etc'): StartupFile[] {
  return startupFiles(shell, etc).filter(({ when, isPassedOver }) => !isPassedOver && [start, 'always'].includes(when));
}

/** Each file of these readers once, the system's first. */
export function everyStartupFile(etc = '/etc', readers: readonly Reader[] = [...SHELLS, 'session']): StartupFile[] {
  const byPath = new Map<string, StartupFile>();
  for (const file of readers.flatMap((reader) => startupFiles(reader, etc)))
    if (!byPath.has(file.path)) byPath.set(file.path, file);
  return [...byPath.values()].sort((one, other) => one.owner.localeCompare(other.owner));
}

export function startupFiles(reader: Reader, etc = '/etc'): StartupFile[] {
  const { home } = places();
  const profile = BASH_PROFILES.find((name) => existsSync(join(home, name))) ?? '.profile';
  const zsh = reader === 'zsh' ? zshFolders(etc) : undefined;
  return FILES[reader].flatMap(([when, folder, ...names]) =>
    names.flatMap((name) => {
      const folders = { etc: [etc], home: [home], config: configFolders(name), ZDOTDIR: zsh?.(name) ?? [] }[folder];
      const isLaterProfile = reader === 'bash' && BASH_PROFILES.includes(name) && name !== profile;
      const owner = folder === 'etc' ? 'system' : 'user';
      return [...new Set(folders)].flatMap((each, at) =>
        matching(join(each, name)).map(
          (path): StartupFile => ({ path, reader, owner, when, isPassedOver: isLaterProfile || at > 0 }),
        ),
      );
    }),
  );
}

/** Whether a file of this name is a startup file in sh's syntax. A dotfiles repository may leave out the dot. */
export function isStartupFileName(name: string): boolean {
  const listed = Object.values(FILES).flatMap((rows) => rows.flatMap(([, , ...names]) => names));
  return [...listed, '.kshrc', '.mkshrc'].includes(name.replace(/^\.?/, '.'));
}

/** A login reads the usual folder even if the session then moves XDG_CONFIG_HOME. */
function configFolders(name: string): string[] {
  const usual = join(places().home, '.config');
  const named = baseDirectory(process.env.XDG_CONFIG_HOME, places().home, '.config') ?? usual;
  return existsSync(join(usual, name.split('/')[0] ?? '')) ? [usual, named] : [named];
}

/** Up to the file that sets ZDOTDIR a login reads the home's, and the shells below it read those in ZDOTDIR. */
function zshFolders(etc: string): (name: string) => string[] {
  const { home } = places();
  const early = ['.zshenv', '.zprofile'];
  const moving = early.findIndex((name) =>
    withSourced([join(home, name)]).some(({ assignments }) =>
      assignments.some((each) => each.name === 'ZDOTDIR' && each.value.length > 0 && isShellsOwn(each)),
    ),
  );
  const inHome = early.slice(0, moving + 1);
  const systems = ['zshenv', 'zsh/zshenv'].map((name) => join(etc, name));
  const assigned = valueAfter([...systems, ...inHome.map((name) => join(home, name))], 'ZDOTDIR');
  // `$XDG_CONFIG_HOME/zsh` comes to /zsh if only a login has that variable.
  const isPlausible = assigned && ((moving >= 0 && isWithin(home, assigned)) || existsSync(assigned));
  const folder = [process.env.ZDOTDIR, isPlausible && assigned].find((path) => path && isAbsolute(path)) || home;
  return (name) => (inHome.includes(name) ? [home, folder] : [folder]);
}
