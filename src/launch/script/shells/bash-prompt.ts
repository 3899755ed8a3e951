// bash has one PROMPT_COMMAND for all tools, and each of them has its own idea of who goes where in it.

import type { Environment } from '../../base/environment.ts';
import type { Bytes } from '../../base/system.ts';
import { PROMPT_TEST } from './facts.ts';
import { shellQuote } from './posix.ts';
import { CLOSING_CODE, IS_OPEN } from './shell.ts';

/**
 * Our part of PROMPT_COMMAND. Every command resets PIPESTATUS, but the arithmetic of a `for` does not, and it runs
 * after the body. So this loop goes round once, and the hook leaves in `_envshim_due` a sum that puts PIPESTATUS back.
 * A child that inherits it without the hook only hands on the status. `&& :` keeps that from tripping `set -e`.
 */
const CALL =
  'for ((_envshim_due=1; _envshim_due; _envshim_due && _envshim_due--)); do eval "${_envshim_call-(exit $?)}" && :; done';

/** Tools that take PROMPT_COMMAND over: their function, and the variable from which it runs the earlier commands. */
const WRAPPERS = [
  ['__vsc_prompt_cmd_original', '__vsc_original_prompt_command'],
  ['starship_precmd', 'STARSHIP_PROMPT_COMMAND'],
  ['starship_precmd', '_PRESERVED_PROMPT_COMMAND'],
];

/** These put old values back on leaving a project, so the hook has to follow them. */
const PROJECT_HOOK = '_(direnv|mise)_hook[a-z_]*';

/**
 * Moves our call ahead of any theme: to the front, or just behind the project tools. VS Code and bash-preexec would take
 * a call in front of theirs for a typed command, so it goes into their own lists. With `if-found`, a call that some
 * other wrapper has taken away is not added again. `printf -v` keeps a variable's type, and survives a read-only one.
 */
const PLACE = `_envshim_place() {
  local call=${shellQuote(CALL)} all=\${PROMPT_COMMAND[*]-} slots=(PROMPT_COMMAND) slot text found= home=PROMPT_COMMAND behind=
  for slot in "\${!PROMPT_COMMAND[@]}"; do [[ $slot == 0 ]] || slots+=("PROMPT_COMMAND[$slot]"); done
${WRAPPERS.map(([wrapper, slot]) => `  [[ $all == *${wrapper}* ]] && slots+=(${slot}) all+=\${${slot}-}`).join('\n')}
  for slot in "\${slots[@]}"; do
    text=\${!slot-}
    if [[ $text == *"$call"* ]]; then
      text=\${text//"$call"[$';\\n']} found=1
      text=\${text%[$';\\n']"$call"} text=\${text%"; $call"}
      printf -v "$slot" %s "\${text//"$call"}"
    fi
    [[ $text == *_hook* && "$text;" =~ ^(.*${PROJECT_HOOK})[$';\\n'] ]] && home=$slot behind=\${BASH_REMATCH[1]}
  done
  if [[ ! $found && \${1-} ]]; then
    home=
  elif [[ $all == *__bp_* ]]; then
    [[ " \${precmd_functions[*]-} " == *' _envshim_hook '* ]] ||
      precmd_functions=(_envshim_hook \${precmd_functions[@]+"\${precmd_functions[@]}"})
    [[ $behind ]] || home=
  elif [[ ! $behind && \${PROMPT_COMMAND-} == __vsc_prompt_cmd* ]]; then
    [[ $all == *_cmd_original* ]] || printf -v PROMPT_COMMAND %s "\${PROMPT_COMMAND/_cmd/_cmd_original}"
    home=__vsc_original_prompt_command
  fi
  if [[ $home ]]; then
    text=\${!home-}
    [[ $behind ]] && text="$behind;$call\${text#"$behind"}" || text=$call\${text:+;$text}
    printf -v "$home" %s "$text"
  fi
  _envshim_placed=\${PROMPT_COMMAND[*]-} _envshim_call=_envshim_hook
  export -n _envshim_placed _envshim_call
} 2>/dev/null`;

const IS_PLACED = '[ "${_envshim_placed-}" = "${PROMPT_COMMAND[*]-}" ]';

const KEEP_PIPE = `_envshim_keep_pipe() {
  local at
  for at in "\${!_envshim_pipe[@]}"; do _envshim_due+=",PIPESTATUS[$at]=\${_envshim_pipe[at]},0"; done
}`;

export const AT_CLOSING = 'if [[ $- == *i* ]]; then _envshim_place || :; fi\n';

/**
 * The hook finds its place anew when another tool has changed PROMPT_COMMAND, and when an edit has.
 * Under `set -a` its functions would be exported, and so reach root through `su`.
 * `set -x` and `set -v` would show the files' text.
 */
export function beforeEachPrompt(launcher: Bytes, ask: Bytes): Bytes {
  return `if [[ $- == *i* ]]; then
${PLACE}
${KEEP_PIPE}
_envshim_unchanged() { [[ \${${PROMPT_TEST}-} ]] && eval "$${PROMPT_TEST}"; } 2>/dev/null
_envshim_hook() {
  local _envshim_status=$? _envshim_pipe=("\${PIPESTATUS[@]}") _envshim_shown=\${-//[^xv]}
  [[ ! $_envshim_shown ]] || set +xv
  unset ${CLOSING_CODE} ${IS_OPEN}
  ${IS_PLACED} || _envshim_place if-found || :
  if ! _envshim_unchanged && [[ -x ${shellQuote(launcher)} ]]; then ${ask}; fi
  ${IS_PLACED} || _envshim_place || :
  export -n _envshim_due=0
  [[ \${_envshim_pipe[*]} == $_envshim_status ]] || _envshim_keep_pipe
  [[ ! $_envshim_shown ]] || set "-$_envshim_shown"
  return $_envshim_status
}
export -fn _envshim_place _envshim_keep_pipe _envshim_unchanged _envshim_hook
_envshim_place || :
fi
`;
}

/** Our call in an exported PROMPT_COMMAND is not a change that the user made to the files' value. */
export function withoutHook(environment: Environment): Environment {
  const commands = environment.get('PROMPT_COMMAND');
  if (!commands?.includes(CALL)) return environment;
  const others = commands.replace(`${CALL};`, '').replace(`;${CALL}`, '').replace(CALL, '');
  return environment.with(new Map([['PROMPT_COMMAND', others]]));
}
