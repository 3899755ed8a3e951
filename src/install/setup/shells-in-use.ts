// $SHELL is not the whole story: many people keep bash there, and start fish from ~/.bashrc or from the terminal's settings.

import { basename } from 'node:path';
import { toText } from '../../hosts/node/bytes.ts';
import { accountShell } from '../../machine/accounts.ts';
import { readProcess, startingEnvironment } from '../../machine/processes.ts';
import { pickedByPath } from '../../machine/programs.ts';
import { withSourced } from '../../shell/files.ts';
import { textOf } from '../../shell/reader/words.ts';
import { familyOf, startupFiles } from '../../shell/startup-files.ts';

const WITH_PROMPT_HOOK = ['bash', 'zsh', 'fish'];

/** The account's shell first, and no two of one family. */
export function shellsInUse(): string[] {
  const own = accountShell();
  const others = [...commandsAtStart(own), callersCommand(own)].flatMap((words) => interactiveShellIn(words) ?? []);
  return [own, ...new Set(others.filter((name) => name !== familyOf(own) && pickedByPath(name)))];
}

function commandsAtStart(shell: string): string[][] {
  const files = startupFiles(familyOf(shell) ?? 'sh').filter(
    ({ owner, isPassedOver }) => owner === 'user' && !isPassedOver,
  );
  return withSourced(files.map(({ path }) => path))
    .flatMap(({ commands }) => commands.filter(({ runsIn }) => runsIn === 'shell'))
    .map(({ words }) => words.map(({ pieces }) => textOf(pieces)));
}

/** None if this command was given another $SHELL than its caller has, as by `envshim setup zsh`. */
function callersCommand(shell: string): string[] {
  const caller = readProcess(process.ppid);
  const environment = caller && startingEnvironment(caller);
  if (!caller || typeof environment !== 'object' || toText(environment.get('SHELL') ?? '') !== shell) return [];
  return [caller.name, ...caller.args.slice(1)];
}

/** A variable among the words is taken for a flag, as in `exec fish $LOGIN_OPTION`. */
function interactiveShellIn(words: readonly string[]): string | undefined {
  const [program = '', ...rest] = words.filter((word) => !/^(exec|command|env|\w+=.*)$/.test(word));
  const family = familyOf(basename(program));
  const hasOnlyFlags = rest.every((word) => /^(\$|-|$)/.test(word) && !/^(-\w*c|--(command.*|version))$/.test(word));
  return family && WITH_PROMPT_HOOK.includes(family) && hasOnlyFlags ? family : undefined;
}
