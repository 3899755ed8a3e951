import type { Changes } from '../../base/environment.ts';
import type { Bytes } from '../../base/system.ts';
import { parseDeclarations } from './declarations.ts';
import { isDefaultPath, isDroppedPrompt, nameSet, type Shell } from './shell.ts';

/** Inherited names that the shell drops or overwrites as it starts. */
const TAKEN_OVER = nameSet(`
  IFS OPTIND OPTERR OPTARG PS4 PPID RANDOM SRANDOM SECONDS LINENO LINES COLUMNS HISTCMD
  EPOCHSECONDS EPOCHREALTIME FUNCNAME BB_ASH_VERSION`);

/** dash and BusyBox ash, and what the other Bourne shells build on. */
export const posix: Shell = {
  names: ['sh', 'dash', 'ash', 'ksh', 'mksh'],
  driver: (script, table) => bourneDriver(script, table, 'export -p; echo exported'),
  asOneCommand: (script) => `{ :; ${script}\n\n}`,
  table: {
    separator: '\n',
    spell: (name, value) => `export ${name}='${value.includes("'") ? value.replaceAll("'", `'"'"'`) : value}'`,
    parse: parseDeclarations,
  },
  isHabit: (difference) =>
    difference.inherited === undefined
      ? isDefaultPath(difference)
      : isDroppedPrompt(difference) || TAKEN_OVER.has(difference.name),
  dialect: { readOnly: nameSet('LINENO OPTIND PPID'), apply, evaluate, beforeEachPrompt: () => '' },
};

/** A failed `export` ends a shell, unless it runs under `command`, or in zsh under `eval`. */
const TRY = `_envshim_try() {
  if [ -n "\${ZSH_VERSION-}" ]; then eval '"$@"'; else command "$@"; fi 2>/dev/null || :
}
`;

function apply(changes: Changes): Bytes {
  const commands = [...changes].map(([name, value]) =>
    value === null ? `_envshim_try unset -v ${name}\n` : `_envshim_try export ${shellQuote(`${name}=${value}`)}\n`,
  );
  return `${TRY}${commands.join('')}unset -f _envshim_try\n`;
}

export function evaluate(command: readonly Bytes[]): Bytes {
  return `eval "$(${command.map(shellQuote).join(' ')})"`;
}

export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/**
 * The trap covers `exit` and errors; the explicit report covers a script that sets a trap of its own.
 * It is one line, so that a command in the script finds stdin at its end. `printTable` uses built-ins
 * alone, which cost no process and work whatever has become of PATH.
 */
export function bourneDriver(script: Bytes, table: Bytes, printTable: string): Bytes {
  const report = `{ ${printTable}; } >>${table}`;
  const steps = [
    `trap '{ [ "\${1-}" = envshim-reported ] || ${report}; } 2>&-' EXIT`,
    `. ${script}`,
    `{ set -- envshim-reported $?; set +x; ${report}; } 2>&-`,
    'exit $2',
  ];
  return `${steps.join('; ')}\n`;
}
