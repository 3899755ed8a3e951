// How each shell is started for a trial: with our code ahead of its startup files, and a last command that reports.

import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fishQuote } from '../../launch/script/shells/fish.ts';
import { shellQuote } from '../../launch/script/shells/posix.ts';
import { matching } from '../../user/paths.ts';
import { readShellFile } from '../files.ts';
import { programOf } from '../reader/words.ts';
import { filesReadAt, type Shell } from '../startup-files.ts';
import { recorderOf } from './stand-ins.ts';
import { FIELD, RECORD, TRACE_GUARD, traceFileOf } from './trace.ts';
import { type Trial, terminalOf, type Variables } from './trial.ts';

type Driver = (trial: Trial) => { args: string[]; variables?: Variables };

const ASKS_FOR_OWN_PATH = /\bstatus +(-f|-*(current-)?(file|dir|base)name)/;

export const DRIVERS: Record<Shell, Driver> = { sh, bash, zsh, fish };

/** A shell that is killed writes no history and reads no logout file, which may stop the user's agent. */
function report({ folder }: Trial, kill = 'kill -9 $$'): string {
  return `/usr/bin/env -0 > ${shellQuote(join(folder, 'prompt.env'))}; ${kill}`;
}

/** PATH leads to the stand-ins too, but a startup file may put the real programs' folder first. */
function standInFunctions({ starters, standIns }: Trial): string[] {
  return starters.map((name) => `function ${name} { ${shellQuote(join(standIns, basename(name)))} "$@"; }`);
}

/** `exec` with a program ends the trial. In a subshell it is some tool's own business. */
function execFunction(trial: Trial, subshell: string): string {
  return `function exec {
    if (( ${subshell} )); then builtin exec "$@"; return; fi
    while [[ \${1-} == -* ]]; do [[ $1 == -a ]] && shift; shift; done
    (( $# == 0 )) || { ${shellQuote(recorderOf(trial))} "$1"; builtin kill -9 $$; }
  }`;
}

function tracedValues({ trace = [] }: Trial): string {
  return trace.map((name) => `\${${name}+=$${name}}${FIELD}`).join('');
}

/** These shells take no code ahead of their files, so we source those. /etc/profile resets PATH, and reads profile.d. */
function sourcing({ way, standIns, environment: { HOME = '' } }: Trial, shell: Shell): string[] {
  const folder = shellQuote(standIns);
  const files = filesReadAt(way, shell).filter(({ path }) => !/^\/etc\/(profile\.d\/|bashrc$)/.test(path));
  return files.flatMap(({ path, owner }) => {
    const word = shellQuote(owner === 'user' ? join(HOME, basename(path)) : path);
    const ahead = `case $PATH in *${folder}*) ;; *) PATH=${folder}:$PATH; esac`;
    return [...(owner === 'user' ? [ahead] : []), `[ ! -r ${word} ] || . ${word}`];
  });
}

function sh(trial: Trial): ReturnType<Driver> {
  const instead = `_envshim_exec() { [ $# = 0 ] || { ${shellQuote(recorderOf(trial))} "$1"; kill -9 $$; }; }`;
  const code = [instead, 'alias exec=_envshim_exec', ...sourcing(trial, 'sh'), report(trial)];
  return { args: ['-i', '-c', code.join('\n')], variables: { HISTFILE: '/dev/null' } };
}

function bash(trial: Trial): ReturnType<Driver> {
  const frame = ['$BASH_SUBSHELL', '${#BASH_SOURCE[@]}', '${FUNCNAME-}', '${BASH_SOURCE-}', '$LINENO'];
  const prompt = `+${RECORD}${frame.join(FIELD)}${FIELD}${tracedValues(trial)}`;
  // The trap mends what the user's `set +x` or PS4 has done. Unlike a command, a `case` leaves `$_` as it is.
  const mend = `${TRACE_GUARD} *x*"$_envshim_ps4") ;; *) PS4=$_envshim_ps4; builtin set -x; esac`;
  const tracing = `exec {BASH_XTRACEFD}> ${shellQuote(traceFileOf(trial))}; _envshim_ps4=${shellQuote(prompt)}
    set -T; trap ${shellQuote(mend)} DEBUG`;
  const code = [
    'HISTFILE=/dev/null; unset BASH_EXECUTION_STRING',
    ...standInFunctions(trial),
    trial.trace ? tracing : '',
    execFunction(trial, 'BASH_SUBSHELL'),
    ...sourcing(trial, 'bash'),
    report(trial, 'builtin kill -9 $$'),
  ];
  return { args: ['--noprofile', '--norc', '-i', '-c', code.join('\n')] };
}

/** Our .zshenv comes first, and puts ZDOTDIR back for the user's own. */
function zsh(trial: Trial): ReturnType<Driver> {
  const { ZDOTDIR } = trial.environment;
  const frame = ['0', '$#funcstack', '$funcstack[2]', '${${funcfiletrace[1]}%:*}', '${${funcfiletrace[1]}##*:}'];
  const record = `${RECORD}${frame.join(FIELD)}${FIELD}${tracedValues(trial)}$ZSH_DEBUG_CMD`;
  const tracing = `exec {_envshim_trace}> ${shellQuote(traceFileOf(trial))}
    TRAPDEBUG() { builtin emulate -L zsh; (( ZSH_SUBSHELL )) || builtin print -rnu$_envshim_trace -- "${record}"; builtin return 0 }`;
  const code = [
    ZDOTDIR === undefined ? 'unset ZDOTDIR' : `ZDOTDIR=${shellQuote(ZDOTDIR)}`,
    `TTY=${terminalOf(trial)}; unset ZSH_EXECUTION_STRING`,
    ...standInFunctions(trial),
    trial.trace ? tracing : '',
    execFunction(trial, 'ZSH_SUBSHELL'),
    '[[ ! -r ${ZDOTDIR:-~}/.zshenv ]] || source ${ZDOTDIR:-~}/.zshenv',
  ];
  writeFileSync(join(trial.folder, '.zshenv'), code.join('\n'));
  return { args: ['-i', '-c', report(trial, 'builtin kill -9 $$')], variables: { ZDOTDIR: trial.folder } };
}

/** fish gets a folder of ours, whose files source the user's. So a trial changes no universal variable either. */
function fish(trial: Trial): ReturnType<Driver> {
  const { folder, environment, starters, standIns, trace = [] } = trial;
  const { XDG_CONFIG_HOME, HOME = '' } = environment;
  const [ours, theirs] = [join(folder, 'fish'), join(XDG_CONFIG_HOME || join(HOME, '.config'), 'fish')];
  const kill = 'command /bin/sh -c "kill -9 $fish_pid"';
  const log = `>> ${fishQuote(traceFileOf(trial))}`;
  const code = [
    XDG_CONFIG_HOME === undefined ? 'set -eg XDG_CONFIG_HOME' : `set -gx XDG_CONFIG_HOME ${fishQuote(XDG_CONFIG_HOME)}`,
    `set -g __fish_config_dir ${fishQuote(theirs)}`,
    'set -g fish_function_path[1] $__fish_config_dir/functions',
    `function _envshim_exec; ${fishQuote(recorderOf(trial))} $argv[1]; ${kill}; end`,
    ...starters
      .filter((name) => !name.includes('/'))
      .map((name) => `function ${name}; ${fishQuote(join(standIns, name))} $argv; end`),
    `function _envshim_note; begin; builtin printf '${RECORD}%s${FIELD}%s${FIELD}%s${FIELD}' $argv; status stack-trace; end ${log}; end`,
    ...trace.map(
      (name) => `function _envshim_on_${name} -v ${name}; _envshim_note ${name} (count $${name}) "$${name}"; end`,
    ),
    // A handler is told only the innermost line, which for these functions is fish's own.
    ...(trace.length > 0 ? ['export', 'setenv', 'fish_add_path'] : []).map(
      (name) =>
        `functions -c ${name} _envshim_${name}; and function ${name}; _envshim_note; _envshim_${name} $argv; end`,
    ),
  ];
  mkdirSync(join(ours, 'conf.d'), { recursive: true });
  writeFileSync(join(ours, 'conf.d/ .fish'), code.join('\n'));
  const paths = [...matching(join(theirs, 'conf.d/*.fish')), join(theirs, 'config.fish')];
  for (const path of paths.filter(existsSync))
    writeFileSync(ours + path.slice(theirs.length), fishCodeFor(path, trace.length > 0));
  const stored = join(theirs, 'fish_variables');
  if (existsSync(stored)) copyFileSync(stored, join(ours, basename(stored)));
  const args = ['-i', '-c', report(trial, kill)];
  return { args, variables: { XDG_CONFIG_HOME: dirname(ours) } };
}

/** No function can stand in for fish's `exec`, `eval` or `source`, so a file that needs it is read in a changed copy. */
function fishCodeFor(path: string, isTraced: boolean): string {
  const { text = '', commands = [] } = readShellFile(path, 'fish') ?? {};
  const mayNote = isTraced && !ASKS_FOR_OWN_PATH.test(text);
  const edits = commands.flatMap((command) => {
    const [program, [first, second]] = [programOf(command), command.words];
    if (!first) return [];
    const lineBreaks = text.slice(first.start, command.end).replace(/[^\n]/g, '');
    if (program === 'exec')
      return { start: first.start, end: command.end, code: `_envshim_exec ${second?.text ?? ''}${lineBreaks}` };
    const hidesLines = program === 'eval' || program === 'source' || program === '.';
    return mayNote && hidesLines ? { start: first.end, end: first.end, code: ' (_envshim_note)' } : [];
  });
  if (edits.length === 0) return `source ${fishQuote(path)}\n`;
  return edits
    .toSorted((one, other) => other.start - one.start)
    .reduce((changed, { start, end, code }) => changed.slice(0, start) + code + changed.slice(end), text);
}
