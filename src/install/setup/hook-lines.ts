// The lines that setup writes. A file's text holds one character per byte here, so all else in it stays as it is.

import { join } from 'node:path';
import { toText } from '../../hosts/node/bytes.ts';
import { HOOK } from '../../launch/base/own-variables.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { fishQuote } from '../../launch/script/shells/fish.ts';
import { shellQuote } from '../../launch/script/shells/posix.ts';
import { CLOSING_CODE, IS_OPEN } from '../../launch/script/shells/shell.ts';
import { SYSTEM_LAUNCHER } from '../../package-files.ts';
import type { Shell } from '../../shell/startup-files.ts';
import { places, shown } from '../../user/places.ts';

/** Every release knows the lines by this. As a comment, it also keeps a carriage return from the shell. */
const MARK = '# added by envshim setup';
const OUR_LINE = new RegExp(`^[ \\t]*if [^\\n]* ${MARK}\\r?\\n?$`);

/** With this, a launcher of any release does nothing, and succeeds if it can run on this machine at all. */
const IDLE = 'ENVSHIM_DISABLE=1';

/** Each is also the line's comment. */
export type LineKind = 'opening line' | 'closing line' | 'before a program starts' | 'before an early end';

export interface HookedFile {
  path: string;
  /** Who reads it. Bash shares ~/.profile with sh, and by a link so may zsh. */
  reader: Shell | 'bash or sh' | 'any';
  /** Without this it gets both lines. fish begins in a file of ours, and a file that others source needs neither. */
  gets?: 'opening line' | 'neither';
  /** Whether `ssh HOST COMMAND` reads it, though usually no further than an early `return`. */
  returnsEarly?: boolean;
}

const SHELL_WORDS: Partial<Record<HookedFile['reader'], string>> = {
  'bash or sh': '"${BASH_VERSION:+ba}sh"',
  any: '"${ZSH_VERSION:+z}${BASH_VERSION:+ba}sh"',
};

/**
 * Only the opening line names the launcher, which leaves the code for the others in a variable of the shell.
 * An older launcher takes it for a plain hook, and the others then do nothing.
 * A copy runs only for its owner, so not for root under `sudo -E`. Where it cannot run, the envshim on PATH does.
 */
export function hookLine(kind: LineKind, { reader }: HookedFile, launcher: string): string {
  const code = reader === 'fish' ? fishLines(launcher) : bourneLines(launcher, SHELL_WORDS[reader] ?? reader);
  return `${code[kind]} # ${kind} ${MARK}`;
}

function bourneLines(launcher: string, shell: string): Record<LineKind, string> {
  const path = spell(launcher, shellQuote);
  const [test, open] =
    launcher === SYSTEM_LAUNCHER
      ? ['-x', `${HOOK}=open ${path} hook ${shell}`]
      : [
          '-O',
          `for _envshim in ${path} envshim; do ${IDLE} "$_envshim" hook sh 2>/dev/null && ${HOOK}=open exec "$_envshim" hook ${shell}; done`,
        ];
  const close = `if [ -n "\${${CLOSING_CODE}-}" ]; then eval "$${CLOSING_CODE}"`;
  return {
    'opening line': `if [ -z "\${${IS_OPEN}-}" ] && [ ${test} ${path} ]; then eval "$(${open})"; fi`,
    'closing line': `${close}; unset ${IS_OPEN}; fi`,
    'before a program starts': `${close}; fi`,
    'before an early end': `${close}; case $- in *i*) ;; *) unset ${IS_OPEN};; esac; fi`,
  };
}

function fishLines(launcher: string): Record<LineKind, string> {
  const path = spell(launcher, fishQuote);
  // fish complains of a program that it cannot run, wherever stderr goes.
  const runs = `${IDLE} /bin/sh -c '"$0" hook sh' $_envshim 2>/dev/null`;
  const [test, open] =
    launcher === SYSTEM_LAUNCHER
      ? ['-x', `${HOOK}=open ${path} hook fish | source`]
      : [
          '-O',
          `for _envshim in ${path} envshim; ${runs}; or continue; ${HOOK}=open $_envshim hook fish | source; break; end`,
        ];
  const close = `if set -q ${CLOSING_CODE}; eval $${CLOSING_CODE}`;
  return {
    'opening line': `if test -z "$${IS_OPEN}"; and test ${test} ${path}; ${open}; end`,
    'closing line': `${close}; set -g ${IS_OPEN}; end`,
    'before a program starts': `${close}; end`,
    'before an early end': `${close}; status is-interactive; or set -g ${IS_OPEN}; end`,
  };
}

/** From the home, so that a startup file in a dotfiles repository serves every account. */
function spell(path: string, quote: (text: string) => string): string {
  const short = shown(path);
  return short === path ? quote(path) : `~/${quote(short.slice('~/'.length))}`;
}

/** Whether some release's setup wrote this line, which may come with its line ending. */
export function isOurLine(line: Bytes): boolean {
  return OUR_LINE.test(line);
}

export function isLineOfKind(kind: LineKind, line: Bytes): boolean {
  return isOurLine(line) && line.includes(` # ${kind} ${MARK}`);
}

/** Whether setup has written this file's lines for both. */
export function servesBashAndSh(text: Bytes): boolean {
  return splitLines(text).some((line) => isOurLine(line) && line.includes(` hook ${SHELL_WORDS['bash or sh']}`));
}

/** Each with its line ending. */
export function splitLines(text: Bytes): Bytes[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function withoutHookLines(text: Bytes): Bytes {
  return splitLines(text)
    .filter((line) => !isOurLine(line))
    .join('');
}

export function hasHookLines(text: Bytes): boolean {
  return splitLines(text).some(isOurLine);
}

export function hasBothLines(text: Bytes): boolean {
  const kinds = ['opening line', 'closing line'] as const;
  return kinds.every((kind) => splitLines(text).some((line) => isLineOfKind(kind, line)));
}

/** The launchers that our lines in this text run. */
export function launchersIn(text: Bytes): string[] {
  return splitLines(text)
    .filter(isOurLine)
    .flatMap((line) => {
      const [, test, tilde, word] =
        /(\[|test) -[xO] (~\/)?('.*?')(?: \]; then eval |; for |; (?:\w+=open )?(?:~\/)?')/.exec(line) ?? [];
      if (word === undefined) return [];
      const quoted = word.slice(1, -1);
      const path = toText(test === 'test' ? quoted.replace(/\\(.)/g, '$1') : quoted.replaceAll("'\\''", "'"));
      return tilde ? join(places().home, path) : path;
    });
}
