// A closing `printenv` costs a process, and prints what the shell's export table tells anyway. So a function stands in
// for it, and the script's text stays as it is. test/launch/closing-printenv.test.ts compares it with the real program.

import type { Changes, Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import { mentions, withoutCommentLines } from '../config/words.ts';
import type { Printed } from './output.ts';
import { bash } from './shells/bash.ts';
import { PRINTENV_MARK, posix } from './shells/posix.ts';
import type { Shell } from './shells/shell.ts';

const LAST_LINE = '\nprintenv';
/** The others read startup files, which may do anything. */
const SHELLS = [posix, bash];
/** By these, code runs in bash before the script does. */
const STARTUP_VARIABLES = ['BASH_ENV', 'SHELLOPTS', 'BASH_FUNC_printenv%%'];
/** These could meet the function early, send the output elsewhere, act after it, or make it or the program fail. */
const UNFORESEEABLE = ['printenv', 'source', 'eval', 'exec', 'trap', 'ulimit', 'IFS'];

/** What the text can tell. The function itself tests the rest, and otherwise runs the program. */
export function mayAnswerPrintenv(shell: Shell, args: readonly Bytes[], script: Bytes, base: Environment): boolean {
  if (!SHELLS.includes(shell) || !args.every((word) => /^-[seu]*$/.test(word))) return false;
  if (shell === bash && STARTUP_VARIABLES.some((name) => base.has(name))) return false;
  const code = script.includes(LAST_LINE) ? withoutCommentLines(script).trimEnd() : '';
  if (!code.endsWith(LAST_LINE)) return false;
  const earlier = code.slice(0, -LAST_LINE.length);
  if (earlier.endsWith('\\') || earlier.includes('. ') || earlier.includes('.\t')) return false;
  return !UNFORESEEABLE.some((word) => mentions(earlier, word));
}

/** What `printenv` would have told, if the script has printed nothing but the function's mark. */
export function printedFromTable(output: Bytes, table: Changes): Printed | undefined {
  if (output !== `${PRINTENV_MARK}\n`) return undefined;
  const changes = new Map<Bytes, Bytes>();
  const unprinted: Bytes[] = [];
  table.forEach((value, name) => void (value === null ? unprinted.push(name) : changes.set(name, value)));
  return { changes, unprinted, hasRecords: true, strayLines: [], hasShellCode: false };
}

/** The output with the variables in the mark's place. */
export function withPrintenvAnswered(output: Bytes, exported: Environment): Bytes {
  let listing = '';
  exported.forEach((entry) => {
    listing += `${entry}\n`;
  });
  return output.replace(`${PRINTENV_MARK}\n`, () => listing);
}
