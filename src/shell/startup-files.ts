// Which files a shell reads as it starts, and whether they evaluate envshim's hook.

import { existsSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { baseDirectory } from '../launch/base/directories.ts';
import { expand } from '../launch/config/expand.ts';
import { withoutCommentLines } from '../launch/config/words.ts';
import { displayManager } from '../machine/desktop.ts';
import { matching, textAt } from '../user/paths.ts';
import { places } from '../user/places.ts';
import { linesSetting, type TextFile, withHomeSpelledOut, withSourced } from './shell-text.ts';

export type Hook = 'sh' | 'bash' | 'zsh' | 'fish';

export interface StartupFile {
  path: string;
  /** Who reads it. Bash shares ~/.profile with sh. */
  reader: Hook | 'bash or sh';
  /** Whether `ssh HOST COMMAND` reads it, though usually no further than an early `return`. */
  returnsEarly?: boolean;
}

const BOURNE_SHELLS = new Set(['sh', 'dash', 'ash', 'ksh', 'ksh93', 'mksh', 'oksh', 'loksh', 'pdksh', 'yash', 'posh']);
const BASH_PROFILES = ['.bash_profile', '.bash_login', '.profile'];
const GREETERS_THAT_READ_PROFILE = /^(greetd|gdm)/;
const OVERWRITES_LIST = /^[^#\n]*?(?<![\w$-])(\w*PATH|\w+_DIRS)=(?![^;\n]*\$\{?\1\b)/m;
const HOOK_CALL = /^[^#\n]*envshim['"]? +hook\b/m;

/** Undefined for a shell that has no hook. */
export function hookOf(shell: string): Hook | undefined {
  const name = basename(shell).replace(/-(static|[\d.]+)$/, '');
  if (name === 'bash' || name === 'zsh' || name === 'fish') return name;
  return BOURNE_SHELLS.has(name) ? 'sh' : undefined;
}

/** The files that need the hook, so that a login, a terminal and `ssh HOST COMMAND` all evaluate it. */
export function startupFiles(hook: Hook, etc: string): StartupFile[] {
  const files = { sh: shFiles, bash: bashFiles, zsh: zshFiles, fish: fishFiles }[hook]();
  return files.filter((file) => !isCoveredBySystem(file, etc));
}

/** A greeter reads ~/.profile whatever the account's shell is. */
export function greetersProfile(etc: string): StartupFile[] {
  const isRead = existsSync(inHome('.profile')) || GREETERS_THAT_READ_PROFILE.test(displayManager(etc) ?? '');
  return isRead ? shFiles().filter((file) => !isCoveredBySystem(file, etc)) : [];
}

/** For any shell, since the account may have had another. */
export function everyStartupFile(): string[] {
  const paths = [...bashFiles(), ...zshFiles(), ...fishFiles()].map(({ path }) => path);
  return [...new Set([...BASH_PROFILES.map(inHome), ...paths])];
}

/** The file by which a package gives the hook to every login, if there is one. */
export function systemHook(etc: string): string | undefined {
  const path = join(etc, 'profile.d/envshim.sh');
  return holdsHook(textAt(path)) ? path : undefined;
}

export function holdsHook(text: string): boolean {
  return HOOK_CALL.test(text);
}

/** Whether the shell may stop reading before the first hook, or before the end: a profile often has `exec sway`. */
export function leavesBeforeHook({ returnsEarly }: StartupFile, text: string): boolean {
  const before = text.split(HOOK_CALL)[0] ?? '';
  return (
    /^[^#\n]*(?<![\w-])exec +[^\d<>]/m.test(before) || (returnsEarly === true && /^[^#\n]*\breturn\b/m.test(before))
  );
}

/** The files that a display manager reads before it looks for a desktop. Undefined for one that we do not know. */
export function readByGreeter(manager: string, isWayland: boolean, shell: string, etc: string): string[] | undefined {
  const profiles = [join(etc, 'profile'), ...matching(join(etc, 'profile.d/*.sh'))];
  const forX = isWayland ? [] : [inHome('.xprofile'), inHome('.xsessionrc')];
  if (manager.startsWith('gdm')) return isWayland ? [] : [...profiles, inHome('.profile'), ...forX];
  if (manager.startsWith('lightdm')) return [inHome('.xsessionrc')];
  if (manager.startsWith('greetd')) return [...profiles, inHome('.profile')];
  return /^(sddm|ly)\b/.test(manager) ? [...profiles, ...loginProfiles(shell), ...forX] : undefined;
}

/** Whether these profiles, or what they source, name the folder and set the list. */
export function addsFolder(profiles: readonly string[], list: string, folder: string): boolean {
  const named = new RegExp(`${folder.replace(/\W/g, '\\$&')}/?(?![\\w./-])`);
  return readAtLogin(profiles).some(
    (file) => linesSetting(list, file).length > 0 && named.test(withHomeSpelledOut(withoutCommentLines(file.text))),
  );
}

/** The system's hook stands in for a profile's, unless the login overwrites a list after it, which a later hook mends. */
function isCoveredBySystem({ path }: StartupFile, etc: string): boolean {
  const hook = systemHook(etc);
  if (!hook || !BASH_PROFILES.map(inHome).includes(path)) return false;
  const later = matching(join(etc, 'profile.d/*.sh')).filter((script) => script > hook);
  return !readAtLogin([...later, path]).some(({ text }) => OVERWRITES_LIST.test(text));
}

/** A .bashrc returns early unless the shell is interactive. */
function readAtLogin(profiles: readonly string[]): TextFile[] {
  return withSourced(profiles).filter(({ path }) => !path.endsWith('bashrc'));
}

function loginProfiles(shell: string): string[] {
  const hook = hookOf(shell);
  if (hook === 'fish')
    return ['config.fish', 'fish_variables', 'conf.d/*.fish'].flatMap((name) =>
      matching(inHome(`.config/fish/${name}`)),
    );
  const files = hook === 'zsh' ? zshFiles() : hook === 'bash' ? bashFiles() : shFiles();
  return files.map(({ path }) => path).filter((path) => !path.endsWith('rc'));
}

function shFiles(): StartupFile[] {
  return [{ path: inHome('.profile'), reader: 'sh' }];
}

function bashFiles(): StartupFile[] {
  const profile = BASH_PROFILES.find((name) => existsSync(inHome(name))) ?? '.profile';
  return [
    { path: inHome('.bashrc'), reader: 'bash', returnsEarly: true },
    { path: inHome(profile), reader: profile === '.profile' ? 'bash or sh' : 'bash' },
  ];
}

/** Where ~/.zshenv itself sets ZDOTDIR, a login reads that file, and the shells below it read the other .zshenv. */
function zshFiles(): StartupFile[] {
  const assigned = assignedZdotdir();
  const folder = [process.env.ZDOTDIR, assigned].find((path) => path && isAbsolute(path)) ?? places().home;
  const paths = ['.zshenv', '.zprofile', '.zshrc'].map((name) => join(folder, name));
  return [...new Set(assigned === undefined ? paths : [inHome('.zshenv'), ...paths])].map((path) => ({
    path,
    reader: 'zsh',
  }));
}

function assignedZdotdir(): string | undefined {
  const word = /^[^#\n]*\bZDOTDIR:?=([^\s;]+)/m.exec(textAt(inHome('.zshenv')))?.[1];
  if (word === undefined) return undefined;
  const scope = { home: places().home, lookUp: (name: string) => process.env[name] };
  const expansion = expand({ raw: word.replace(/["']/g, ''), quote: '' }, scope);
  return expansion?.unset.length === 0 ? expansion.value : '';
}

/** A login reads the usual folder even if the session then moves XDG_CONFIG_HOME. */
function fishFiles(): StartupFile[] {
  const usual = inHome('.config');
  const named = baseDirectory(process.env.XDG_CONFIG_HOME, places().home, '.config') ?? usual;
  const folders = new Set(existsSync(join(usual, 'fish')) ? [named, usual] : [named]);
  return [...folders].map((folder) => ({ path: join(folder, 'fish/conf.d/envshim.fish'), reader: 'fish' }));
}

function inHome(name: string): string {
  return join(places().home, name);
}

/** Whether a file of this name is a startup file in sh's syntax. A dotfiles repository may leave out the dot. */
export function isStartupFileName(name: string): boolean {
  return /^\.?([xz]?profile|bash_(profile|login)|(ba|z|k|mk)shrc|zshenv|zlogin|xsession(rc)?|xinitrc)$/.test(name);
}
