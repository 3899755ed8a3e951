import type { Changes } from '../../base/environment.ts';
import { LOADING } from '../../base/own-variables.ts';
import type { Bytes } from '../../base/system.ts';
import { encodeUtf8 } from '../../config/text.ts';
import { type FactSyntax, PROMPT_TEST } from './facts.ts';
import {
  CLOSING_CODE,
  type Difference,
  type DriverPlan,
  IS_OPEN,
  isDefaultPath,
  isDroppedPrompt,
  nameSet,
  RECORDS,
  type Shell,
} from './shell.ts';

/** Names that fish supplies when they are missing. */
const FILLED_IN = nameSet('HOME USER');
/** Inherited names that it drops or overwrites as it starts, besides those with its own name in front. */
const TAKEN_OVER = nameSet(`
  IFS LINES COLUMNS CMD_DURATION EUID USER FISH_VERSION
  argv history hostname status pipestatus status_generation umask version`);

const READ_ONLY = nameSet(`
  FISH_VERSION fish_kill_signal fish_killring fish_pid history hostname pipestatus status status_generation umask version`);

/** For the rest of the block. A trace would show the files' text. */
const UNTRACED = 'set -l fish_trace';

const FACTS: FactSyntax = {
  exported: (name, value) => `set -qx ${name} && test "$${name}" = ${fishQuote(value)}`,
  notExported: (name) => `not set -qx ${name}`,
  named: (path) => `begin; test -e ${fishQuote(path)} || test -L ${fishQuote(path)}; end`,
  unnamed: (path) => `not test -e ${fishQuote(path)} && not test -L ${fishQuote(path)}`,
  leadsNowhere: (path) => `not test -e ${fishQuote(path)}`,
  isFolder: (path) => `test -d ${fishQuote(path)}`,
  hasEntries: (folder, count) => `test (builtin count ${fishQuote(folder)}/* ${fishQuote(folder)}/.*) = ${count}`,
  holds,
  all: (tests) => `set -l _envshim_seen\n${tests.join('\nand ')}`,
  keep: (test) => `begin; ${UNTRACED}; ${remember(new Map([[PROMPT_TEST, test]]))}end\n`,
};

export const fish: Shell = {
  names: ['fish'],
  driver,
  asOneCommand: (script) => script,
  table: RECORDS,
  isHabit,
  dialect: {
    readOnly: READ_ONLY,
    numeric: new Set(),
    remove,
    apply,
    evaluate,
    unlessStill,
    remember,
    withoutExportAll: (code) => code,
    beforeEachPrompt,
    facts: FACTS,
  },
};

/** A name such as `a.b` is listed but cannot be expanded, so it is left out of the table. */
function driver({ script, copy, table, exports }: DriverPlan): Bytes {
  return `set -gx ${LOADING} "$${LOADING}:$fish_pid"
source ${copy ? '<' : ''}${fishQuote(script)}
set -l envshim_status $status
begin
  for envshim_name in (set -xn | builtin string match -r '^\\w+$')
    builtin printf '%s=%s\\0' $envshim_name "$$envshim_name"
  end
  builtin echo exported
end >>${table}
${exports ? forgiveLastCommand(script, copy) : ''}builtin exit $envshim_status
`;
}

/** `source` fails alike for a last command, an `exit` with a status, and a syntax error. The file tells which it was. */
function forgiveLastCommand(script: Bytes, copy: Bytes | undefined): Bytes {
  const read = copy ? `set envshim_text ${fishQuote(copy)}` : `read -z envshim_text <${fishQuote(script)}`;
  return `if test $envshim_status != 0
  ${read}
  set -l envshim_fish (status fish-path)
  not builtin string match -qr '(?m)^[^#\\n]*\\bexit +'$envshim_status'\\b' -- $envshim_text
  and builtin printf %s $envshim_text | $envshim_fish --no-execute 2>/dev/null
  and set envshim_status 0
end
`;
}

/** A global would hide a universal variable for good, so none is left where the universal one has the value. */
const SET = `function _envshim_set
  set -qU $argv[1]; and set -eg $argv[1]; and set -qx $argv[1]; and test "$$argv[1]" = $argv[2]
  or set -gx $argv
end
`;

/** Without `-g`, a universal variable would be erased from every shell, and from the disk. */
function remove(name: Bytes): Bytes {
  return `set -eg ${name}`;
}

function apply(changes: Changes): Bytes {
  const commands = [...changes].map(([name, value]) =>
    value === null ? `${remove(name)}\n` : `_envshim_set ${name} ${fishQuote(withoutEmptyEntries(name, value))}\n`,
  );
  return `begin\n${SET}${commands.join('')}functions -e _envshim_set\nend 2>/dev/null\n`;
}

function evaluate(command: readonly Bytes[], variables: ReadonlyMap<Bytes, Bytes> = new Map()): Bytes {
  const assignments = [...variables].map(([name, value]) => `${name}=${fishQuote(value)}`);
  return `${[...assignments, ...command.map(fishQuote)].join(' ')} | source`;
}

function unlessStill(values: Changes, code: Bytes): Bytes {
  const now = [...values.keys()].map((name) => `=$${name}`).join('');
  const then = [...values.values()].map((value) => `=${value ?? ''}`).join('');
  return `if test "${now}" != ${fishQuote(then)}\n${code}\nend\n`;
}

function remember(variables: ReadonlyMap<Bytes, Bytes>): Bytes {
  return [...variables].map(([name, value]) => `set -gu ${name} ${fishQuote(value)}\n`).join('');
}

/** A second `read` finds what follows a NUL. fish complains of a file that it cannot open, wherever stderr goes. */
function holds(file: Bytes, bytes: Bytes): Bytes {
  const path = fishQuote(file);
  const compare = `read -z _envshim_seen; test "$_envshim_seen" = ${fishQuote(bytes)} && not read -z _envshim_seen`;
  return `test -f ${path} && test -r ${path} && begin; ${compare}; end <${path}`;
}

/**
 * Handlers run in the order of their definitions. Defined anew at the first prompt, ours comes after direnv's.
 * It runs before each command too, since the terminal may have stood idle during an edit.
 */
function beforeEachPrompt(launcher: Bytes, ask: Bytes): Bytes {
  return `if status is-interactive
  function _envshim_hook --on-event fish_prompt
    set -eg ${CLOSING_CODE}
    set -eg ${IS_OPEN}
    function _envshim_hook --on-event fish_prompt --on-event fish_preexec
      ${UNTRACED}
      test -n "$${PROMPT_TEST}"; and eval $${PROMPT_TEST}
      or if test -x ${fishQuote(launcher)}
        ${ask}
      end
    end
    _envshim_hook
  end
end
`;
}

/** In a double-byte locale a backslash can be the second half of a character. A quote cannot, so `''` keeps them apart. */
export function fishQuote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&').replace(/([\x80-\xff])\\/g, "$1''\\")}'`;
}

/** fish would turn such an entry into a dot. */
export function withoutEmptyEntries(name: Bytes, value: Bytes): Bytes {
  return name === 'PATH' || name === 'CDPATH' ? value.split(':').filter(Boolean).join(':') : value;
}

function isHabit(difference: Difference): boolean {
  const { name, inherited, exported } = difference;
  // Where the locale has no UTF-8, fish picks one that does.
  if (name === 'LC_CTYPE') return /^((C|en_US|en_GB|de_DE)\.)?(UTF-8|utf8)$/.test(exported ?? '');
  if (inherited === undefined) return FILLED_IN.has(name) || isDefaultPath(difference);
  if (TAKEN_OVER.has(name) || /^_?_?fish_/.test(name)) return true;
  return isDroppedPrompt(difference) || isReformatted(name, inherited, exported);
}

/** fish puts a dot for an empty PATH entry, and without a locale it takes inherited bytes for Latin-1. */
function isReformatted(name: Bytes, inherited: Bytes, exported: Bytes | undefined): boolean {
  const entries = name.endsWith('PATH') ? inherited.split(':').map((entry) => entry || '.') : [inherited];
  return [inherited, entries.join(':')].some((value) => exported === value || exported === encodeUtf8(value));
}
