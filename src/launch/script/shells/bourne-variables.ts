// Changing a Bourne shell's variables. Only the shell knows which of them would not take a value as text.

import type { Changes } from '../../base/environment.ts';
import type { Bytes } from '../../base/system.ts';
import { shellQuote } from './quote.ts';
import { type Dialect, nameSet } from './shell.ts';

/** An open shell that lost these would have no prompt, or would stop saving its history. */
export const SHELL_SETTINGS = nameSet('PS1 PS2 PS4 PROMPT PROMPT_COMMAND HISTFILE HISTFILESIZE HISTSIZE SAVEHIST');

export const UNSET = 'unset -v';

/** How to ask a shell about its variables. */
interface Types {
  /** A quick test that all of these names take text, as they nearly always do. */
  areText(names: readonly Bytes[]): Bytes;
  /** Defines `_envshim_takes NAME [i]`, which fails for an array or a reference, and with `i` for an integer. */
  takes: Bytes;
}

/**
 * Before 4.4 it costs a process. An indirect `${!1@a}` would miss a variable that is declared and has no value.
 * `local -` would make bash 4.4 and 5.0 drop the rest of a `-ic` command.
 */
const BASH_TAKES = `case $BASH_VERSION in
[1-3].* | 4.[0-3].*) _envshim_takes() { [[ ! $(declare -p "$1") =~ ^declare\\ -[a-z]*[aAn\${2-}] ]]; };;
*) _envshim_takes() {
  set -- "$1" "\${2-}" "$-"; set +u
  [[ ! -R $1 ]] && eval "[[ \\\${$1@a} != *[aA$2]* ]]"
  set -- $? "$3"; [[ $2 != *u* ]] || set -u; return "$1"
};;
esac
`;

const ZSH_TAKES = `_envshim_takes() {
  case \${(tP)1-} in array* | association* | nameref*) false;; integer* | float*) [ -z "\${2-}" ];; esac
}
`;

const ANY_TAKES = `if [ -n "\${BASH_VERSION-}" ]; then eval ${shellQuote(BASH_TAKES)}
elif [ -n "\${ZSH_VERSION-}" ]; then eval ${shellQuote(ZSH_TAKES)}
elif [ -n "\${KSH_VERSION-}" ]; then _envshim_takes() { [ -z "\${2-}" ] || eval "${keepsText('$1', '\\')}"; }
else _envshim_takes() { :; }
fi
`;

export const BASH_TYPES: Types = {
  areText: (names) =>
    `[[ $- != *u* && $BASH_VERSION > 4.4 && \${${names.join('@a}${')}@a} != *[aAi]* && ! -R ${names.join(' && ! -R ')} ]]`,
  takes: BASH_TAKES,
};

export const ZSH_TYPES: Types = {
  areText: (names) =>
    `[[ ! -o nounset && -z \${(M)\${:-"\${(t)${names.join('}${(t)')}}"}:#*(array|assoc|nameref|integer|float)*} ]]`,
  takes: ZSH_TAKES,
};

export const ANY_TYPES: Types = {
  areText: () => '[ -z "${BASH_VERSION-}${ZSH_VERSION-}${KSH_VERSION-}" ]',
  takes: ANY_TAKES,
};

/** A failed `export` ends a shell, unless it runs under `command`, or in zsh under `eval`. */
const TRY = `if [ -n "\${ZSH_VERSION-}" ]
then _envshim_try() { eval '"$@"'; }; _envshim_set() { eval 'export "$1=$2"'; }
else _envshim_try() { command "$@"; }; _envshim_set() { command export "$1=$2"; }
fi
`;

/** PROMPT_COMMAND may be an array, and takes a value as its first command. */
const SET_WITH_CARE = `_envshim_set() {
  if _envshim_takes "$1" "\${3-}" || [ "$1" = PROMPT_COMMAND ]; then _envshim_try export "$1=$2"
  else _envshim_left="\${_envshim_left-} $1"; fi
}
`;

const FINISH = `[ -z "\${_envshim_left-}" ] || ${warnOfLeftOut('$_envshim_left')}
unset -f _envshim_takes _envshim_try _envshim_set 2>/dev/null || :; unset -v _envshim_left
`;

/** `unexport` takes one of the shell's settings out of the environment, and leaves it to the shell. */
export function changingVariables(unexport: Bytes, types: Types): Pick<Dialect, 'remove' | 'apply'> {
  const remove = (name: Bytes): Bytes => `${SHELL_SETTINGS.has(name) ? unexport : UNSET} ${name}`;
  const withCare = `eval ${shellQuote(types.takes + SET_WITH_CARE)}`;
  const apply = (changes: Changes): Bytes => {
    const commands = [...changes].map(([name, value]) =>
      value === null
        ? `_envshim_try ${remove(name)}\n`
        : `_envshim_set ${name} ${shellQuote(value)}${isInteger(value) ? '' : ' i'}\n`,
    );
    const check = changes.size > 0 ? `${types.areText([...changes.keys()])} || ${withCare}\n` : '';
    return `${TRY}${check}{ :\n${commands.join('')}} 2>/dev/null || :\n${FINISH}`;
  };
  return { remove, apply };
}

/** Whether arithmetic gives the same text back, as it does not for 010. */
export function isInteger(value: Bytes): boolean {
  return /^(0|-?[1-9]\d{0,17})$/.test(value);
}

/** A test for any Bourne shell, at the cost of a process. `escaping` goes before each dollar sign that is to wait. */
export function keepsText(name: Bytes, escaping = ''): Bytes {
  return `(${name}=1+1; case ${escaping}$${name} in 1+1) ;; *) exit 1;; esac) 2>/dev/null`;
}

/** Each name has a blank before it. */
export function warnOfLeftOut(names: Bytes): Bytes {
  return `echo "envshim:${names}: left out, because this shell has it as a number, an array or a reference" >&2`;
}
