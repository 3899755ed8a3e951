// What a shell can check with built-ins alone, so that a prompt needs the launcher only once one of these has changed.

import type { Bytes } from '../../base/system.ts';
import { shellQuote } from './quote.ts';

/** The shell's variable with the test. Open shells evaluate it, so a test relies on nothing else of the hook's. */
export const PROMPT_TEST = '_envshim_test';

/** Beyond this a launch is quicker. */
const LONGEST_TEST = 64 * 1024;

/** A shell's code for each kind of fact. None starts a process, or opens anything but a regular file. */
export interface FactSyntax {
  exported(name: Bytes, value: Bytes): Bytes;
  notExported(name: Bytes): Bytes;
  /** A link that leads nowhere counts too. */
  named(path: Bytes): Bytes;
  unnamed(path: Bytes): Bytes;
  leadsNowhere(path: Bytes): Bytes;
  isFolder(path: Bytes): Bytes;
  hasEntries(folder: Bytes, count: number): Bytes;
  holds(file: Bytes, bytes: Bytes): Bytes;
  /** Code that succeeds if all of these do. */
  all(tests: readonly Bytes[]): Bytes;
  /** Code that keeps this text in `PROMPT_TEST`, which no program inherits. */
  keep(test: Bytes): Bytes;
}

/** bash and zsh spell these alike. */
export const BRACKET_TESTS: Pick<FactSyntax, 'named' | 'unnamed' | 'leadsNowhere' | 'isFolder'> = {
  named: (path) => `[[ -e ${shellQuote(path)} || -L ${shellQuote(path)} ]]`,
  unnamed: (path) => `[[ ! -e ${shellQuote(path)} && ! -L ${shellQuote(path)} ]]`,
  leadsNowhere: (path) => `[[ ! -e ${shellQuote(path)} ]]`,
  isFolder: (path) => `[[ -d ${shellQuote(path)} ]]`,
};

export type Fact = (syntax: FactSyntax) => Bytes;

/** Code that leaves the shell a test of the facts. Without any, each prompt asks the launcher. */
export function leaveTest(syntax: FactSyntax, facts: readonly Fact[] | undefined): Bytes {
  const test = facts ? syntax.all(facts.map((fact) => fact(syntax))) : '';
  return syntax.keep(test.length <= LONGEST_TEST ? test : '');
}
