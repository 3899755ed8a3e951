// The values that the hook leaves out, because the account's shell would evaluate them.

import type { Changes } from '../launch/base/environment.ts';
import { shellNamed } from '../launch/script/shells/families.ts';
import { wouldEvaluate } from '../launch/script/shells/shell.ts';
import { accountShell } from '../machine/accounts.ts';
import { familyOf } from '../shell/startup-files.ts';

export interface NonNumber {
  name: string;
  problem: string;
  remedy: string;
}

export function nonNumbersIn(given: Changes, shell: string = familyOf(accountShell()) ?? 'sh'): NonNumber[] {
  const dialect = shellNamed(shell)?.dialect;
  return [...given]
    .filter(([name, value]) => dialect && wouldEvaluate(dialect, name, value))
    .map(([name]) => ({
      name,
      problem: `${shell} takes only a number for ${name}, so the hook leaves it out`,
      remedy: `run "envshim set ${name}=NUMBER"`,
    }));
}
