// The files that stow links from a package.

import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { dotted } from '../../manifest/dots.ts';
import { namesIn } from '../../manifest/patterns.ts';
import { readList, stowRules } from '../../manifest/stow-ignore.ts';
import { entryAt } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import type { Package } from './stow-packages.ts';

/** Stow's default list as gitignore patterns, as far as repositories have a use for it. */
export const USUAL_IGNORES = ['/README*', '/LICENSE*', '/COPYING', '*~', '.gitignore'];

export function stowedFiles({ path, dots, ignore }: Package): string[] {
  const isListed = listFor(path, dots);
  const endings = ignore.map((expression) => endingOf(expression, path));
  const isIgnored = (name: string): boolean =>
    basename(name) === '.git' ||
    isListed(name) ||
    endings.some((ending) =>
      ending.test(join(dirname(name) === '.' ? '' : dotted(dirname(name), dots), basename(name))),
    );
  const below = (folder: string): string[] =>
    namesIn(join(path, folder))
      .map((name) => join(folder, name))
      .filter((name) => !isIgnored(name))
      .flatMap((name) => (entryAt(join(path, name))?.isDirectory() ? below(name) : name));
  return below('');
}

/** An `--ignore` that is a plain ending, such as `\.bak`, as a gitignore pattern. It then holds for later files too. */
export function asPatterns(expression: string): string[] {
  const [, start, ending] = /^(\^?)(?:\.[*+])?((?:\\?\.|[-\w])+)\$?$/.exec(expression) ?? [];
  return ending ? [(start && !/^\^\.[*+]/.test(expression) ? '/' : '*') + ending.replaceAll('\\', '')] : [];
}

/** The package's own list, or else the user's, or else stow's. */
function listFor(source: string, dots: Package['dots']): (name: string) => boolean {
  const users = join(places().home, '.stow-global-ignore');
  if (existsSync(join(source, '.stow-local-ignore')) || !existsSync(users))
    return stowRules(source, { source, ignore: [], dots, isMatch: true });
  const rules = readList(users);
  return (name) => rules.some((rule) => rule(name));
}

function endingOf(expression: string, path: string): RegExp {
  try {
    return new RegExp(`${expression.replace(/\\[zZ]$/, '').replace(/^\\A/, '^')}$`);
  } catch {
    throw new Refusal(
      `${shown(path)}: cannot read stow's --ignore=${expression} as a regular expression`,
      'in .stowrc, write .*\\.bak where a shell has *.bak',
    );
  }
}
