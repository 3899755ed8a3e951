// Stow's ignore lists, which hold Perl's regular expressions.

import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { toText } from '../hosts/node/bytes.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { readUserFile } from '../user/user-file.ts';
import { dotted } from './dots.ts';
import type { Selection } from './entries.ts';

const LIST_NAME = '.stow-local-ignore';

/** What stow leaves out of a package that has no list. */
const DEFAULTS = String.raw`RCS .+,v CVS \.#.+ \.cvsignore \.svn _darcs \.hg \.gitignore .+~ #.*# ^/README.* ^/LICENSE.* ^/COPYING`;

/** Perl's spellings that JavaScript would read as something else. */
const SPELLINGS: Record<string, string> = {
  '\\A': '^',
  '\\z': '$',
  '\\Z': '$',
  '[:alnum:]': 'A-Za-z0-9',
  '[:alpha:]': 'A-Za-z',
  '[:blank:]': ' \\t',
  '[:digit:]': '0-9',
  '[:lower:]': 'a-z',
  '[:punct:]': '!-/:-@[-`{-~',
  '[:space:]': '\\s',
  '[:upper:]': 'A-Z',
  '[:word:]': '\\w',
  '[:xdigit:]': '0-9A-Fa-f',
};

type Rule = (path: string) => boolean;

/** Whether stow would leave out a path of this package. Only a pattern's match gets the defaults: a named source never had them. */
export function stowRules(folder: string, { isMatch, dots }: Selection): Rule {
  const list = join(folder, LIST_NAME);
  const rules = existsSync(list) ? readList(list) : isMatch ? DEFAULTS.split(' ').map(compile) : [];
  return (name) => {
    // Stow has renamed the folders on the way by the time it asks, but not the last part.
    const path = dots === 'marked' ? join(dotted(dirname(name), dots), basename(name)) : name;
    return name === LIST_NAME || rules.some((rule) => rule(path));
  };
}

export function readList(path: string): Rule[] {
  return toText(readUserFile(path).text)
    .split('\n')
    .flatMap((line, index) => {
      const expression = line.trim().replace(/^#.*|\s+#.+/, '');
      try {
        return expression ? compile(expression) : [];
      } catch {
        throw new Refusal(
          `${shown(path)}:${index + 1}: cannot read ${expression} as a regular expression`,
          'write .*\\.bak where a shell has *.bak',
        );
      }
    });
}

/** With a slash it matches whole parts of the path from the package's top, and without one the last part. */
function compile(expression: string): Rule {
  const flags = expression.startsWith('(?i)') ? 'i' : '';
  const body = expression.replace(/^\(\?i\)/, '').replace(/\\.|\[:\w+:\]/g, (piece) => SPELLINGS[piece] ?? piece);
  const isForPaths = expression.includes('/');
  const pattern = new RegExp(isForPaths ? `(?:^|/)(?:${body})(?:/|$)` : `^(?:${body})$`, flags);
  return (path) => pattern.test(isForPaths ? `/${path}` : basename(path));
}
