// How stow is called for a repository: by its .stowrc, and by the commands in its install script or README.

import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { namesIn } from '../../manifest/patterns.ts';
import { readShell } from '../../shell/reader/read.ts';
import type { Word } from '../../shell/reader/tree.ts';
import { entryAt, textAt } from '../../user/paths.ts';
import { portable } from './destination.ts';
import { readText } from './names.ts';

export interface StowOptions {
  dir?: string;
  /** In the manifest's spelling. */
  target?: string;
  dotfiles?: boolean;
  /** Perl's patterns, for the end of a path. */
  ignore: string[];
  packages: string[];
}

const INSTRUCTIONS = /^(readme|(gnu)?makefile|\.?justfile|install|setup|bootstrap|stow|link|deploy|sync)([._-].*)?$/i;
const STOW_CALL = /(?:^[\s@$]*|[`;&]\s*|\b(?:do|then|xargs|sudo)\s+)(stow\s[^`]*)/;
const THIS_FOLDER = /^(\$\(pwd\)|\$\{?(PWD|\w*DIR|DOTFILES\w*)\}?)(?=\/|$)/i;

export function readStowrc(folder: string): StowOptions {
  const text = readText(join(folder, '.stowrc')).replace(/^\s*#.*/gm, '');
  const words = text.match(/(?:"[^"\n]*"|'[^'\n]*'|\\.|\S)+/g) ?? [];
  const options = optionsOf(words.map((word) => word.replace(/"([^"]*)"|'([^']*)'|\\(.)/g, '$1$2$3')));
  const { ignore } = /["'\\]/.test(text) && keepsQuotes() ? optionsOf(text.split(/\s+/)) : options;
  return { ...options, ignore, packages: [] };
}

export function stowCallsIn(repository: string): StowOptions[] {
  return namesIn(repository)
    .filter((name) => INSTRUCTIONS.test(name) && entryAt(resolve(repository, name))?.isFile())
    .flatMap((name) =>
      textAt(join(repository, name))
        .replace(/\\\r?\n/g, ' ')
        .split(/\r?\n/),
    )
    .flatMap((line) => (/^\s*#/.test(line) ? [] : (STOW_CALL.exec(line)?.[1] ?? [])))
    .map((call) => readShell(call.replace(/\$\((HOME|XDG_\w+)\)/g, '${$1}').replaceAll('$$', '$')).commands)
    .map(
      (commands) =>
        commands
          .find(({ words }) => words[0]?.text === 'stow')
          ?.words.slice(1)
          .map(unquoted) ?? [],
    )
    .filter((words) => words.length > 0 && !words.some((word) => /^(-[a-z]*D[a-z]*|--delete)$/.test(word)))
    .map(optionsOf);
}

/** Before 2.4, stow takes the quotes and backslashes of a .stowrc for a part of the pattern. */
function keepsQuotes(): boolean {
  const { stdout } = spawnSync('stow', ['--version'], { cwd: '/', encoding: 'utf8', timeout: 5000 });
  return /version (1\.|2\.[0-3]\b)/.test(stdout ?? '');
}

function unquoted({ pieces }: Word): string {
  return pieces.map(({ kind, text }) => (kind === 'home' ? '~' : text)).join('');
}

function optionsOf(args: string[]): StowOptions {
  const text = { type: 'string', multiple: true } as const;
  const options = {
    dir: { ...text, short: 'd' },
    target: { ...text, short: 't' },
    ignore: text,
    defer: text,
    override: text,
  };
  const { values, positionals } = parseArgs({ args, options, strict: false });
  const [dirs = [], targets = [], ignore = []] = [values.dir, values.target, values.ignore].map((given) =>
    [given].flat().filter((value) => typeof value === 'string'),
  );
  const [dir, target] = [dirs.at(-1), targets.at(-1)];
  return {
    ...(dir && { dir: portable(dir.replace(THIS_FOLDER, '.')) }),
    // A target above the repository means the home, wherever the repository lies today.
    ...(target && { target: portable(target.replace(/^(\.\.(\/|$))+/, '~/')) }),
    ...(values.dotfiles && { dotfiles: true }),
    ignore,
    packages: positionals.map((name) => name.replace(/(?<=.)\/$/, '')),
  };
}
