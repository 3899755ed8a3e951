import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isIdentifier } from '../../launch/base/environment.ts';
import { mentions, setsByName, withoutCommentLines } from '../../launch/config/words.ts';
import { listSome } from '../../launch/report/problem.ts';
import { isListName } from '../../launch/session/lists.ts';
import type { Advice } from '../../links/shims/login-advice.ts';
import { toText } from '../../node/bytes.ts';
import { textAt } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { newlyRepeated } from '../lists.ts';
import { contextFor, hasFailed, loadAfresh } from '../loading.ts';
import { type Facts, ok, type Result, warnOr } from './check.ts';

const SYSTEM_PROFILES = ['profile', 'bash.bashrc', 'zsh/zshenv', 'zsh/zprofile', 'zsh/zshrc'];
const OWN_PROFILES = [
  '.profile',
  '.bash_profile',
  '.bash_login',
  '.bashrc',
  '.zshenv',
  '.zprofile',
  '.zshrc',
  '.config/fish/config.fish',
];

export function checkValues(facts: Facts): Result[] {
  const { environment, fromEnvFile } = facts.loaded;
  const advice = [...facts.loaded.given.keys()].flatMap((name): Advice[] => {
    const value = environment.get(name) ?? '';
    if (value === 'not a tty')
      return [
        {
          problem: `${name} is "not a tty", because the script has no terminal`,
          remedy: "set it in your shell's rc file",
        },
      ];
    if (!/^("[^"]*"|'[^']*')$/.test(value)) return [];
    return [
      { problem: `the value of ${name} includes the quotes around it`, remedy: `print ${name}=value without them` },
    ];
  });
  const unset = (fromEnvFile?.unsetReferences ?? []).map(({ line, name }) => ({
    problem: `${shown(places().envFile)}:${line}: ${name} is not set`,
    remedy: `set it above that line, or write \${${name}:-default}`,
  }));
  return warnOr([...advice, ...unset], 'no value looks like a slip');
}

/** Loads a second time, as a shim inside a shimmed session would. */
export async function checkRepeats({ context, loaded }: Facts): Promise<Result[]> {
  if (loaded.configuration.settings.once) return ok('with "once", a nested launch repeats nothing');
  const lists = [...loaded.changes].flatMap(([name, value]) =>
    value?.includes(':') || (value && isListName(name)) ? name : [],
  );
  if (lists.length === 0 || hasFailed(context)) return ok('no list is changed');
  const { environment: again } = await loadAfresh(contextFor('', loaded.environment));
  const growing = lists.filter(
    (name) => newlyRepeated(loaded.environment.get(name) ?? '', again.get(name) ?? '').length > 0,
  );
  const advice = {
    problem: `a second load repeats entries of ${listSome(growing)}`,
    remedy: 'add the line "# envshim: once" to the script',
  };
  return warnOr(growing.length > 0 ? [advice] : [], 'a second load repeats no entry');
}

/** Shells read these after envshim has loaded. A line that builds on the old value does no harm. */
export function checkProfiles(facts: Facts): Result[] {
  const script = withoutCommentLines(toText(facts.loaded.configuration.script?.text ?? ''));
  const names = [...facts.loaded.given.keys()].filter(isIdentifier);
  const isSourced = (path: string): boolean =>
    script.includes(path.startsWith(facts.etc) ? path : `/${basename(path)}`);
  const advice = profiles(facts.etc)
    .filter((path) => !isSourced(path))
    .flatMap((path) => {
      const lines = textAt(path).split('\n');
      return names.flatMap((name) => {
        const index = lines.findIndex(
          (line, at) => mentions(line, name) && overwrites(line, lines.slice(Math.max(at - 2, 0), at), name),
        );
        const remedy = path.startsWith(facts.etc)
          ? 'in a login shell, set it once more from ~/.profile, or remove that line'
          : 'remove that line';
        return index < 0 ? [] : { problem: `${shown(path)}:${index + 1} sets ${name} again after envshim`, remedy };
      });
    });
  return warnOr(advice, 'no profile overwrites these variables');
}

function overwrites(line: string, linesBefore: readonly string[], name: string): boolean {
  const oldValue = new RegExp(`\\$\\{?${name}\\b`);
  const onlyExports = /^\s*export( +\w+)+\s*$/.test(line);
  const isGuarded = linesBefore.some((earlier) => /^\s*(if|case) /.test(earlier) && oldValue.test(earlier));
  return setsByName(line, name) && !onlyExports && !oldValue.test(line) && !isGuarded;
}

function profiles(etc: string): string[] {
  const folder = join(etc, 'profile.d');
  const pieces = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.sh')) : [];
  return [
    ...SYSTEM_PROFILES.map((name) => join(etc, name)),
    ...pieces.map((name) => join(folder, name)),
    ...OWN_PROFILES.map((name) => join(places().home, name)),
  ];
}
