import { shellQuote } from '../launch/script/shells/posix.ts';
import { COMMANDS, FLAGS, type Listed, type SHELLS, summaryOf, type Value } from './catalogue.ts';

/** With this variable set, `envshim completion` prints the names of the user's variables. */
export const ASKS_FOR_NAMES = 'ENVSHIM_COMPLETING';

const NAMES = `${ASKS_FOR_NAMES}=1 command envshim completion 2>/dev/null </dev/null`;

const HELP = {
  name: 'help',
  summary: 'Show the help of a command',
  flags: [],
  operands: { usage: '[COMMAND]', are: COMMANDS.map(({ name }) => name), most: 1 },
};
type Completed = Pick<Listed, 'summary' | 'flags' | 'flagSummaries' | 'operands'> & { name: string };
const COMPLETED: readonly Completed[] = [...COMMANDS, HELP];

/**
 * The scripts hold every command and flag themselves, so only a variable's name starts Node. They offer the names
 * that the files give, and the shell's exported ones if none of those fits.
 */
export function completionScript(shell: (typeof SHELLS)[number]): string {
  return `${{ bash, zsh, fish }[shell]().join('\n')}\n`;
}

function bash(): string[] {
  const action = (value: Value): string =>
    typeof value === 'object'
      ? `-W '${value.join(' ')}'`
      : { program: '-c', file: '-f', folder: '-d', variable: '-e', assignment: '-e -S =', text: "-W ''" }[value];
  return [
    '_envshim() {',
    '  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} flags how name',
    '  [[ $word == = ]] && word=',
    '  [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD-2]}',
    '  case $COMP_CWORD:${COMP_WORDS[1]} in',
    `    1:*) flags=--version how=(${action(COMPLETED.map(({ name }) => name))}) ;;`,
    ...COMPLETED.map(
      ({ name, flags, operands }) =>
        `    *:${name}) flags='${flags.map((flag) => `--${flag}`).join(' ')}' how=(${action(operands?.are ?? 'text')}) ;;`,
    ),
    '    *) return ;;',
    '  esac',
    '  case $before in',
    ...Object.entries(FLAGS).flatMap(([name, { takes }]) => (takes ? `    --${name}) how=(${action(takes)}) ;;` : [])),
    '  esac',
    // What follows NAME= is a value, and often a path.
    '  [[ $how == -e && ${COMP_LINE:0:COMP_POINT} =~ =[^\\ ]*$ ]] && how=(-f)',
    '  [[ $word == -* ]] && how=(-W "$flags --help")',
    '  [[ $how == -[fd] ]] && compopt -o filenames',
    '  COMPREPLY=()',
    '  if [[ $how == -e ]]; then',
    '    [[ ${how[2]-} ]] && compopt -o nospace',
    '    while read -r name; do',
    '      [[ $name == "$word"* ]] && COMPREPLY+=("$name${how[2]-}")',
    `    done < <(${NAMES})`,
    '  fi',
    '  (( ${#COMPREPLY[@]} )) || mapfile -t COMPREPLY < <(compgen "${how[@]}" -- "$word")',
    '}',
    'complete -F _envshim envshim',
  ];
}

function zsh(): string[] {
  const actions = {
    program: '_command_names -e',
    file: '_files',
    folder: '_files -/',
    variable: '{_envshim_names}',
    assignment: '{_envshim_names -S =}',
    text: '()',
  };
  const action = (value: Value): string =>
    typeof value === 'object' ? `value:(${value.join(' ')})` : `${value}:${actions[value]}`;
  const cases = COMPLETED.map((command) => {
    const { name, flags, operands } = command;
    const specs = flags.map((flag) => {
      const { takes } = FLAGS[flag];
      const summary = summaryOf(flag, command).replaceAll(':', '\\:');
      return takes ? `--${flag}=[${summary}]:${action(takes)}` : `--${flag}[${summary}]`;
    });
    const rest = operands ? [`${operands.most === 1 ? '' : '*'}:${action(operands.are)}`] : [];
    return `    ${name}) _arguments ${['--help[Show help]', ...specs, ...rest].map(shellQuote).join(' ')} ;;`;
  });
  return [
    '#compdef envshim',
    '_envshim_names() {',
    "  compset -P 1 '*=' && { _files; return }",
    '  [[ $PREFIX == -* ]] && return 1',
    `  compadd "$@" -- \${(f)"$(${NAMES})"} ||`,
    '    compadd "$@" -- ${(k)parameters[(R)*export*]}',
    '}',
    '_envshim() {',
    `  local -a known=(${COMPLETED.map(({ name, summary }) => shellQuote(`${name}:${summary}`)).join(' ')})`,
    "  [[ $PREFIX == -* ]] && known=('--help:Show help' '--version:Show the version')",
    '  (( CURRENT == 2 )) && { _describe command known; return }',
    '  shift words; (( CURRENT-- ))',
    '  case $words[1] in',
    ...cases,
    '  esac',
    '}',
    // The first branch serves when this file is on $fpath, the second when it is sourced.
    'if [[ $funcstack[1] == _envshim ]]; then _envshim "$@"; else compdef _envshim envshim; fi',
  ];
}

function fish(): string[] {
  const action = (value: Value): string =>
    typeof value === 'object'
      ? `-a '${value.join(' ')}'`
      : {
          program: "-a '(__fish_complete_command)'",
          file: '-F',
          folder: "-a '(__fish_complete_directories)'",
          variable: "-a '(__envshim_names)'",
          assignment: "-a '(__envshim_names =)'",
          text: '',
        }[value];
  return [
    'function __envshim_in; set -l words (commandline -opc); test "$words[2]" = $argv[1]; end',
    'function __envshim_names -a suffix',
    '  set -l word (commandline -ct)',
    '  string match -qr -- \'^-|=\' "$word"; and return',
    `  set -l names (${NAMES} | string match -- "$word*")`,
    '  set -q names[1]; or set names (set --export --names)',
    '  string join \\n -- $names"$suffix"',
    'end',
    'complete -c envshim -f',
    "complete -c envshim -l help -d 'Show help'",
    "complete -c envshim -n __fish_use_subcommand -l version -d 'Show the version'",
    ...COMPLETED.flatMap((command) => {
      const { name, summary, flags, operands } = command;
      const inside = `complete -c envshim -n '__envshim_in ${name}'`;
      return [
        `complete -c envshim -n __fish_use_subcommand -a ${name} -d ${shellQuote(summary)}`,
        ...(operands && action(operands.are) ? [`${inside} ${action(operands.are)}`] : []),
        ...flags.map((flag) => {
          const { takes } = FLAGS[flag];
          return `${inside} -l ${flag} -d ${shellQuote(summaryOf(flag, command))}${takes ? ` ${takes === 'file' ? '-r' : '-x'} ${action(takes)}` : ''}`;
        }),
      ];
    }),
    // What follows NAME= is a value, and often a path.
    'complete -c envshim -n \'__envshim_in set; or __envshim_in unset; and string match -q -- "*=*" (commandline -ct)\' -F',
  ];
}
