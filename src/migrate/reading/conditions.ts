// Conditions that say nothing of the machine, and so need not move along with a variable.

import type { Block, Span, Statement } from '../../shell/reader/tree.ts';
import { textOf } from '../../shell/reader/words.ts';

/** Each holds for the account's shell in a login or a terminal. */
const USUAL = [
  /^status (--)?is-(interactive|login)$/,
  /^status -[il]$/,
  /^\[\[ -o (interactive|login)$/,
  /^shopt -q login_shell$/,
  /^(\[\[?|test) (-n )?\$\{?(PS1|BASH|(BASH|ZSH)_VERSION):?-?\}?( \])?$/,
  /^\[\[ \$- (==?|=~) \*?i\*?$/,
];
const FILE_TEST = /^(\[\[?|test) (! )?-[defrs] /;
/** A file that returns on one of these only spares other kinds of shell. */
const KIND_OF_SHELL = /\$\{?-|\b(PS1|TERM|interactive|tty|isatty|(BASH|ZSH)_VERSION)\b|-t \d/;

/** The statements that the block runs in every usual shell, if that is all that it tests. */
export function usualBody({ kind, branches, redirects, text, start }: Block): Statement[] | undefined {
  const [first] = branches;
  if (!first || redirects?.length) return undefined;
  if (kind === 'group') return first.body;
  if (kind === 'if') return first.test.every(isUsual) ? first.body : undefined;
  if (kind !== 'chain') return undefined;
  const parts = branches.flatMap(({ body }) => body);
  const last = parts.at(-1);
  const isAllAnd = !/\|\||\bor\b/.test(text.slice(0, (last?.words[0]?.start ?? last?.start ?? start) - start));
  return last && isAllAnd && parts.slice(0, -1).every(isUsual) ? [last] : undefined;
}

/** Whether a file that is sourced under this condition is as good as always read. */
export function onlyFindsFile(condition: Span): boolean {
  if (!('kind' in condition)) return true;
  const statement = condition as Statement;
  if (statement.kind === 'command') return isUsual(statement) || FILE_TEST.test(spelled(statement));
  return statement.kind === 'chain' && statement.branches.every(({ body }) => body.every(onlyFindsFile));
}

export function testsKindOfShell({ text }: Span): boolean {
  return KIND_OF_SHELL.test(text);
}

/** envshim runs only on Linux, so such a test comes out the same wherever the files are read. */
export function testsSystem({ text }: Span): boolean {
  return /\bOSTYPE\b|\buname( -s)?[)`]/.test(text);
}

function isUsual(statement: Statement): boolean {
  if (/^(!|not\b)/.test(statement.text)) return false;
  return statement.kind === 'command' && USUAL.some((pattern) => pattern.test(spelled(statement)));
}

function spelled({ words }: Statement): string {
  return words.map(({ pieces }) => textOf(pieces)).join(' ');
}
