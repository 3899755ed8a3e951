import type { Bytes } from '../base/system.ts';
import { encodeUtf8 } from '../config/text.ts';
import { setsByName } from '../config/words.ts';
import type { Shell } from './interpreter.ts';

/** Inherited names that a shell drops or overwrites as it starts. */
const TAKEN_OVER: Record<Shell, RegExp> = {
  posix:
    /^(IFS|OPT(IND|ERR|ARG)|PS4|PPID|S?RANDOM|SECONDS|LINENO|LINES|COLUMNS|HISTCMD|EPOCH(SECONDS|REALTIME)|BASH(OPTS|PID|_(?!ENV$)\w+)?|SHELLOPTS|COMP_WORDBREAKS|DIRSTACK|FUNCNAME|GROUPS|PIPESTATUS|POSIXLY_CORRECT|BB_ASH_VERSION)$/,
  zsh: /^(IFS|OPT(IND|ARG)|PS4|PROMPT4|PPID|RANDOM|SECONDS|LINENO|LINES|COLUMNS|HIST(CMD|CHARS|SIZE)|SAVEHIST|FUNCNEST|E?[UG]ID|USERNAME|ARGC|ERRNO|TTY(IDLE)?|KEYBOARD_HACK|MODULE_PATH|TRY_BLOCK_\w+|(CPU|MACH|OS)TYPE|VENDOR|WATCH|ZSH_(ARGZERO|EVAL_CONTEXT|NAME|PATCHLEVEL|SUBSHELL|VERSION)|(cd|f|mail|man|module_)?path|argv|fignore|histchars|psvar|(pipe)?status|signals|watch|zsh_eval_context|options|commands|functions|aliases|history|modules|parameters)$/,
  fish: /^(IFS|LINES|COLUMNS|CMD_DURATION|EUID|USER|FISH_VERSION|_?_?fish_\w+|argv|history|hostname|(pipe)?status|status_generation|umask|version)$/,
};

export interface Observation {
  name: Bytes;
  inherited: Bytes | undefined;
  /** In the shell's export table. */
  exported: Bytes | undefined;
}

/** Whether a difference is the shell's own doing, and so no change that the user asked for. */
export function isShellsDoing(shell: Shell, script: Bytes, observation: Observation): boolean {
  return fitsHabit(shell, observation) && !setsByName(script, observation.name);
}

function fitsHabit(shell: Shell, { name, inherited, exported }: Observation): boolean {
  // Where the locale has no UTF-8, fish picks one that does.
  if (shell === 'fish' && name === 'LC_CTYPE') return /^((C|en_US|en_GB|de_DE)\.)?(UTF-8|utf8)$/.test(exported ?? '');
  if (inherited === undefined) return isFilledIn(shell, name, exported ?? '');
  if (exported === undefined && (name === 'PS1' || name === 'PS2')) return true;
  if (shell === 'fish' && isReformattedByFish(name, inherited, exported)) return true;
  return TAKEN_OVER[shell].test(name);
}

/** fish puts a dot for an empty PATH entry, and without a locale it takes inherited bytes for Latin-1. */
function isReformattedByFish(name: Bytes, inherited: Bytes, exported: Bytes | undefined): boolean {
  const dotted = name.endsWith('PATH')
    ? inherited
        .split(':')
        .map((entry) => entry || '.')
        .join(':')
    : inherited;
  return [inherited, dotted].some((value) => exported === value || exported === encodeUtf8(value));
}

/** Names that a shell supplies when they are missing. */
function isFilledIn(shell: Shell, name: Bytes, value: Bytes): boolean {
  if (name === 'PATH') return shell !== 'zsh' && /^(:?(\/usr(\/local)?)?\/s?bin)+$/.test(value);
  if (name === 'HOME') return shell !== 'posix';
  return name === { posix: '', zsh: 'LOGNAME', fish: 'USER' }[shell];
}
