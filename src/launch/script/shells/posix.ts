import type { Changes } from '../../base/environment.ts';
import { LOADING } from '../../base/own-variables.ts';
import type { Bytes } from '../../base/system.ts';
import { ANY_TYPES, changingVariables, UNSET } from './bourne-variables.ts';
import { parseDeclarations } from './declarations.ts';
import { shellQuote } from './quote.ts';
import { type DriverPlan, isDefaultPath, isDroppedPrompt, nameSet, type Shell } from './shell.ts';

export { shellQuote };

/** Inherited names that the shell drops or overwrites as it starts. */
const TAKEN_OVER = nameSet(`
  IFS OPTIND OPTERR OPTARG PS4 PPID RANDOM SRANDOM SECONDS LINENO LINES COLUMNS HISTCMD
  EPOCHSECONDS EPOCHREALTIME FUNCNAME BB_ASH_VERSION`);

/** dash and BusyBox ash, and what the other Bourne shells build on. */
export const posix: Shell = {
  names: ['sh', 'dash', 'ash'],
  driver: (plan) => bourneDriver(plan, { builtin: '\\command', printTable: '\\export -p; \\command echo exported' }),
  asOneCommand: (script) => `{ :; ${script}\n\n}`,
  table: {
    separator: '\n',
    spelling: ['export ', "='", "'", "'"],
    parse: parseDeclarations,
  },
  isHabit: (difference) =>
    difference.inherited === undefined
      ? isDefaultPath(difference)
      : isDroppedPrompt(difference) || TAKEN_OVER.has(difference.name),
  dialect: {
    readOnly: nameSet('LINENO OPTIND PPID'),
    numeric: new Set(),
    ...changingVariables(UNSET, ANY_TYPES),
    evaluate,
    unlessStill,
    remember: (variables) => `${assignments(variables).join(' ')}\n`,
    withoutExportAll,
    beforeEachPrompt: () => '',
  },
};

export function evaluate(command: readonly Bytes[], variables: ReadonlyMap<Bytes, Bytes> = new Map()): Bytes {
  return `eval "$(${[...assignments(variables), ...command.map(shellQuote)].join(' ')})"`;
}

function assignments(variables: ReadonlyMap<Bytes, Bytes>): Bytes[] {
  return [...variables].map(([name, value]) => `${name}=${shellQuote(value)}`);
}

function unlessStill(values: Changes, code: Bytes): Bytes {
  const now = [...values.keys()].map((name) => `=\${${name}-unset}`).join('');
  const then = [...values.values()].map((value) => `=${value ?? 'unset'}`).join('');
  return `case "${now}" in ${shellQuote(then)}) ;; *) ${code};; esac\n`;
}

function withoutExportAll(code: Bytes): Bytes {
  const suspend = 'case $- in *a*) set +a; _envshim_option=-a;; *) _envshim_option=+a;; esac';
  return `${suspend}\n${code}set "$_envshim_option"; unset _envshim_option\n`;
}

/** Where the Bourne shells' drivers differ. A backslash before a command keeps the script's aliases off it. */
interface DriverTraits {
  /** The word that runs a built-in, whatever functions the script has defined. */
  builtin: string;
  /** Built-ins alone, which cost no process and work whatever has become of PATH. */
  printTable: string;
  /** A command to run before the script. */
  prepare?: string;
  /** For a shell that goes on after an error has ended a sourced file: a test for that, given the status in `$2`. */
  wasAborted?: string;
}

/**
 * The trap covers `exit` and errors; the explicit report covers a script that sets a trap of its own.
 * It is one line, so that a command in the script finds stdin at its end.
 */
export function bourneDriver(
  { script, table, exports, answersPrintenv }: DriverPlan,
  { builtin, printTable, prepare, wasAborted }: DriverTraits,
): Bytes {
  const report = `{ ${printTable}; } >>${table}`;
  const onExit = `case \${1-} in envshim-reported) ;; *) ${report};; esac 2>&-`;
  const forgive = `${wasAborted ? `${wasAborted} || ` : ''}${builtin} set -- "$1" 0; `;
  const steps = [
    `${LOADING}=\${${LOADING}-}:$$`,
    `${answersPrintenv ? `${printenvFunction(builtin)}; ` : ''}trap ${shellQuote(onExit)} EXIT`,
    `${prepare ? `${prepare}; ` : ''}. ${shellQuote(script)}`,
    `{ ${builtin} set -- envshim-reported $?; ${builtin} set +x; ${exports ? forgive : ''}${report}; } 2>&-`,
    `${builtin} exit "$2"`,
  ];
  return `${steps.join('; ')}\n`;
}

/** The line that the function prints in place of the variables. */
export const PRINTENV_MARK = 'envshim-printenv';

/**
 * It serves one call without arguments, whose output comes to us, where PATH leads to the system's own program.
 * The search has a function of its own, so that the real program never inherits its variables.
 */
function printenvFunction(builtin: string): Bytes {
  const test = `${builtin} test`;
  const search = [
    'case ${PATH-} in *[*?[]*) return 1;; esac',
    'local IFS=: _envshim_at=',
    `for _envshim_at in \${PATH-}; do ${test} ! -e "\${_envshim_at:-.}/printenv" || break; done`,
    `${test} "\${_envshim_at:-.}/printenv" -ef /usr/bin/printenv`,
  ];
  const isOurs = `${test} /proc/self/fd/1 -ef /proc/$$/fd/1`;
  const answer = `${builtin} unset -f printenv; _envshim_is_usual && ${isOurs} && ${builtin} echo ${PRINTENV_MARK}`;
  const real = '\\command printenv';
  const printenv = `case $# in 0) { ${answer}; } 2>&- || ${real};; *) ${real} "$@";; esac`;
  return `_envshim_is_usual() { ${search.join('; ')}; }; printenv() { ${printenv}; }`;
}
