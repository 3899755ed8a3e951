// Shells read their profiles after a shim has loaded, and a line there can cost a variable.

import { join } from 'node:path';
import { toText } from '../../hosts/node/bytes.ts';
import type { Advice } from '../../install/shims/login-advice.ts';
import { isIdentifier } from '../../launch/base/environment.ts';
import { mentions, setsByName } from '../../launch/config/words.ts';
import { entriesBeyond, isListName } from '../../launch/session/lists.ts';
import { readText, type TextFile } from '../../shell/shell-text.ts';
import { addsFolder, holdsHook, systemHook } from '../../shell/startup-files.ts';
import { matching, realPath } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { howToDrop, leavesShellAlone } from '../review/profile-line.ts';
import { type Facts, type Result, warnOr } from './check.ts';
import { isConditional, isHelper, precedesLoad, valueGiven } from './profile-lines.ts';

const SYSTEM_PROFILES = ['profile', 'bash.bashrc', 'zsh/zshenv', 'zsh/zprofile', 'zsh/zshrc', 'profile.d/*.sh'];
const LOGIN_PROFILES = ['.profile', '.bash_profile', '.bash_login', '.zprofile'];
const OWN_PROFILES = [...LOGIN_PROFILES, '.bashrc', '.zshenv', '.zshrc', '.config/fish/config.fish'];
/** Lists even with a single entry. Many other names that end in PATH stand for one file or folder. */
const SEARCH_PATH = /^((MAN|INFO|CD|PYTHON|CLASS|(LD_)?LIBRARY_|PKG_CONFIG_)?PATH|XDG_\w+_DIRS)$/;
const ROOT_TEST = /^\s*if .*(id -u|\bE?UID\b)[^ ]* +(-eq|==?) +"?0\b/;

export function checkProfiles(facts: Facts): Result[] {
  const names = [...facts.loaded.given.keys()].filter(isIdentifier);
  const advice = [
    ...readAll(facts.etc, SYSTEM_PROFILES).flatMap((file) =>
      names.flatMap((name) => inSystemProfile(file, name, facts)),
    ),
    ...readAll(places().home, OWN_PROFILES).flatMap((file) => names.flatMap((name) => inOwnProfile(file, name, facts))),
  ];
  return warnOr(advice, 'no profile costs you a variable or a list entry');
}

function inSystemProfile(file: TextFile, name: string, facts: Facts): Advice[] {
  const isBeforeHook = isFollowedByHook(file, facts);
  // The hook mends a list, but leaves a plain value that was changed after a load.
  if (isListName(name))
    return isBeforeHook || isRebuiltAtLogin(name, facts) ? [] : costIn(file, name, facts, 'run: envshim setup shell');
  const costs = isSourced(file.path, facts) ? [] : costIn(file, name, facts, `make that line ${name}=\${${name}:-…}`);
  const where = isBeforeHook ? ', in a shell that inherits the load, as under a desktop or tmux' : '';
  return costs.map((cost) => ({ ...cost, problem: cost.problem + where }));
}

function isFollowedByHook({ path }: TextFile, { reach, etc }: Facts): boolean {
  const hook = systemHook(etc);
  // /etc/profile reads profile.d last, in the order of the names.
  const isReadFirst = hook !== undefined && path.startsWith(join(etc, 'profile')) && path < hook;
  return isReadFirst || reach.some(({ through }) => through === 'hook');
}

function inOwnProfile(file: TextFile, name: string, facts: Facts): Advice[] {
  const isList = SEARCH_PATH.test(name) || (isListName(name) && facts.loaded.given.get(name)?.includes(':'));
  const remedy = isList ? `keep $${name} in that line` : undefined;
  return isSourced(file.path, facts) ? [] : costIn(file, name, facts, remedy);
}

/** Without a `remedy`, it is to drop the assignment. */
function costIn(file: TextFile, name: string, facts: Facts, remedy: string | undefined): Advice[] {
  const { path, text } = file;
  if (!mentions(text, name) || isHelper(file, name, facts)) return [];
  const lines = text.split('\n');
  const index = lines.findIndex(
    (line, at) =>
      overwrites(line, lines.slice(0, at), name) &&
      !keepsOurs(line, name, facts) &&
      !leavesShellAlone(lines.slice(0, at + 1), name) &&
      !isConditional(lines.slice(0, at + 1), name) &&
      !isMendedBy(lines.slice(at + 1), name, facts) &&
      !precedesLoad(file, at, facts),
  );
  if (index < 0) return [];
  const problem = `${shown(path)}:${index + 1} sets ${name} again after envshim`;
  return [{ problem, remedy: remedy ?? howToDrop(lines, index, name, 'remove') }];
}

/** A line that builds on the old value, or asks about it first, does no harm. */
function overwrites(line: string, linesBefore: readonly string[], name: string): boolean {
  if (!setsByName(line, name) || /^\s*export( +\w+)+\s*$/.test(line)) return false;
  const oldValue = new RegExp(`\\$\\{?${name}\\b`);
  const isGuarded = linesBefore.slice(-2).some((earlier) => /^\s*(if|case) /.test(earlier) && oldValue.test(earlier));
  const branch = [...linesBefore, line].findLast((earlier) => /^\s*(if|elif|else|fi)\b/.test(earlier));
  return !oldValue.test(line) && !isGuarded && !ROOT_TEST.test(branch ?? '');
}

function isMendedBy(linesAfter: readonly string[], name: string, { loaded: { given } }: Facts): boolean {
  return isListName(name) && given.get(name)?.includes(':') === true && linesAfter.some(holdsHook);
}

function keepsOurs(line: string, name: string, facts: Facts): boolean {
  const theirs = valueGiven(line, name, facts);
  if (!isListName(name)) return theirs === toText(facts.loaded.given.get(name) ?? '');
  return addedEntries(name, facts).every((entry) => theirs?.split(':').includes(entry));
}

/** The user's own profile comes after the system's, and may be where the entries come from. */
function isRebuiltAtLogin(name: string, facts: Facts): boolean {
  const profiles = LOGIN_PROFILES.map((profile) => join(places().home, profile));
  const isSetHere = [facts.script, facts.envFile].some((file) => file && setsByName(file.text, name));
  if (!isSetHere && profiles.some((path) => isSourced(path, facts))) return true;
  return addedEntries(name, facts).every((entry) => addsFolder(profiles, name, entry));
}

function addedEntries(name: string, { loaded: { given, base } }: Facts): string[] {
  return entriesBeyond(given.get(name) ?? '', base.get(name)).map(toText);
}

function isSourced(path: string, { code }: Facts): boolean {
  return code.some((file) => realPath(file.path) === realPath(path));
}

function readAll(folder: string, patterns: readonly string[]): TextFile[] {
  return patterns.flatMap((pattern) => matching(join(folder, pattern))).flatMap((path) => readText(path) ?? []);
}
