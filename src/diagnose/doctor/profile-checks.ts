// Shells read their profiles after a shim has loaded, and a line there can cost a variable.

import { join } from 'node:path';
import { toText } from '../../hosts/node/bytes.ts';
import { callsHook } from '../../install/setup/hook-lines.ts';
import { systemHook } from '../../install/setup/hooked-files.ts';
import type { Advice } from '../../install/shims/login-advice.ts';
import { entriesBeyond, isListName } from '../../launch/session/lists.ts';
import { discardsValue, foldersAdded, roughValue } from '../../shell/effects.ts';
import { readShellFile, type ShellFile } from '../../shell/files.ts';
import type { PlacedAssignment } from '../../shell/reader/read.ts';
import { everyStartupFile, SHELLS, type StartupFile } from '../../shell/startup-files.ts';
import { realPath } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { howToDrop } from '../review/profile-line.ts';
import { groupBy, namesGiven, notesOnUnread, scriptOf } from '../setting-lines.ts';
import { type Facts, ok, type Result, warnOr } from './check.ts';
import { alwaysRuns, endOfPartBeforeLoad, isHelper } from './profile-lines.ts';

/** Lists even with a single entry. Many other names that end in PATH stand for one file or folder. */
const SEARCH_PATH = /^((MAN|INFO|CD|PYTHON|CLASS|(LD_)?LIBRARY_|PKG_CONFIG_)?PATH|XDG_\w+_DIRS)$/;

type Profile = StartupFile & { file: ShellFile; isSourced: boolean };

export function checkProfiles(facts: Facts): Result[] {
  const sourced = new Set(facts.code.map(({ path }) => realPath(path)));
  const profiles = everyStartupFile(facts.etc, SHELLS).flatMap((each): Profile[] => {
    const file = readShellFile(each.path, each.reader === 'zsh' ? 'zsh' : 'sh');
    return file ? [{ ...each, file, isSourced: sourced.has(realPath(each.path)) }] : [];
  });
  const ours = new Map(facts.code.flatMap(({ assignments }) => assignments.map((each) => [each.name, each])));
  const advice = profiles.flatMap((profile) =>
    costlyAssignments(profile, ours, facts).flatMap((each) =>
      profile.owner === 'system' ? inSystemProfile(profile, each, profiles, facts) : inOwnProfile(profile, each, facts),
    ),
  );
  return [
    ...warnOr(advice, 'no profile costs you a variable or a list entry'),
    ...notesOnUnread(profiles.map(({ file }) => file)).flatMap(ok),
  ];
}

/** For each given name, the first assignment that loses its value. `ours` are the script's last ones. */
function costlyAssignments(profile: Profile, ours: Map<string, PlacedAssignment>, facts: Facts): PlacedAssignment[] {
  const { assignments, commands } = profile.file;
  const given = assignments.filter(({ name }) => facts.loaded.given.has(name));
  if (given.length === 0) return [];
  const loadsAt = endOfPartBeforeLoad(profile, facts);
  const lastHook = commands.findLast(callsHook)?.start ?? 0;
  return [...groupBy(given, ({ name }) => name)].flatMap(([name, own]) => {
    const from = hasEntries(name, facts) ? Math.max(loadsAt, lastHook) : loadsAt;
    const costs = (each: PlacedAssignment): boolean =>
      each.start >= from && discardsValue(each) && alwaysRuns(each) && !keepsOurs(each, ours.get(name), facts);
    return isHelper(own, facts) ? [] : (own.find(costs) ?? []);
  });
}

function inSystemProfile(profile: Profile, costly: PlacedAssignment, all: Profile[], facts: Facts): Advice[] {
  const { name } = costly;
  const problem = problemWith(profile, costly);
  const isBeforeHook = isFollowedByHook(profile, facts);
  // The hook mends a list, but leaves a plain value that was changed after a load.
  if (isListName(name))
    return isBeforeHook || isRebuiltAtLogin(name, all, facts) ? [] : [{ problem, remedy: 'run: envshim setup shell' }];
  const where = isBeforeHook ? ', in a shell that inherits the load, as under a desktop or tmux' : '';
  return profile.isSourced ? [] : [{ problem: problem + where, remedy: `make that line ${name}=\${${name}:-…}` }];
}

function inOwnProfile(profile: Profile, costly: PlacedAssignment, facts: Facts): Advice[] {
  const { name } = costly;
  const isList = SEARCH_PATH.test(name) || hasEntries(name, facts);
  const remedy = isList ? `keep $${name} in that line` : howToDrop(profile.file, costly, 'remove');
  return profile.isSourced ? [] : [{ problem: problemWith(profile, costly), remedy }];
}

function problemWith({ path }: Profile, { name, line }: PlacedAssignment): string {
  return `${shown(path)}:${line} sets ${name} again after envshim`;
}

function isFollowedByHook({ path }: Profile, { reach, etc }: Facts): boolean {
  const hook = systemHook(etc);
  // /etc/profile reads profile.d last, in the order of the names.
  const isReadFirst = hook !== undefined && path.startsWith(join(etc, 'profile')) && path < hook;
  return isReadFirst || reach.some(({ through }) => through === 'hook');
}

/** What only running a value would tell is known if the script has the same words. */
function keepsOurs(theirs: PlacedAssignment, ours: PlacedAssignment | undefined, facts: Facts): boolean {
  const { given, base } = facts.loaded;
  const { name, operation } = theirs;
  if (operation === 'unset') return given.get(name) === null;
  const written = (each?: PlacedAssignment): string | undefined => each?.value.map(({ text }) => text).join(' ');
  if (written(theirs) === written(ours)) return true;
  const value = roughValue(theirs, (key) => {
    const known = given.get(key) ?? base.get(key);
    return known === undefined ? null : toText(known);
  });
  if (!isListName(name)) return value === toText(given.get(name) ?? '');
  const entries = new Set(value.split(':'));
  return addedEntries(name, facts).every((entry) => entries.has(entry));
}

/** The user's own profile comes after the system's, and may be where the entries come from. */
function isRebuiltAtLogin(name: string, all: readonly Profile[], facts: Facts): boolean {
  const { fromEnvFile, configuration } = facts.loaded;
  const profiles = all.filter(({ owner, when }) => owner === 'user' && when === 'login');
  const isSetHere = fromEnvFile?.values.has(name) || namesGiven(scriptOf(configuration)).has(name);
  if (!isSetHere && profiles.some(({ isSourced }) => isSourced)) return true;
  const paths = profiles.map(({ path }) => path);
  const folders = foldersAdded(paths, name);
  return addedEntries(name, facts).every((entry) => folders.has(entry));
}

function hasEntries(name: string, { loaded: { given } }: Facts): boolean {
  return isListName(name) && given.get(name)?.includes(':') === true;
}

function addedEntries(name: string, { loaded: { given, base } }: Facts): string[] {
  return entriesBeyond(given.get(name) ?? '', base.get(name)).map(toText);
}
