import { shellQuote } from '../launch/script/shells/posix.ts';
import { COMMANDS, FLAGS, type SHELLS, type Value } from './catalogue.ts';

/** The scripts hold every word themselves, so a press of Tab starts no Node. */
export function completionScript(shell: (typeof SHELLS)[number]): string {
  return `${{ bash, zsh, fish }[shell]().join('\n')}\n`;
}

function bash(): string[] {
  const action = (value: Value): string =>
    typeof value === 'object'
      ? `-W '${value.join(' ')}'`
      : { program: '-c', file: '-f', folder: '-d', variable: '-e', text: "-W ''" }[value];
  return [
    '_envshim() {',
    '  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} flags how',
    '  [[ $word == = ]] && word=',
    '  [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD-2]}',
    '  case $COMP_CWORD:${COMP_WORDS[1]} in',
    `    1:*) flags=--version how=(${action(COMMANDS.map(({ name }) => name))}) ;;`,
    ...COMMANDS.map(
      ({ name, flags, operands }) =>
        `    *:${name}) flags='${flags.map((flag) => `--${flag}`).join(' ')}' how=(${action(operands?.are ?? 'text')}) ;;`,
    ),
    '    *) return ;;',
    '  esac',
    '  case $before in',
    ...Object.entries(FLAGS).flatMap(([name, { takes }]) => (takes ? `    --${name}) how=(${action(takes)}) ;;` : [])),
    '  esac',
    '  [[ $word == -* ]] && how=(-W "$flags --help")',
    '  [[ $how == -[fd] ]] && compopt -o filenames',
    '  mapfile -t COMPREPLY < <(compgen "${how[@]}" -- "$word")',
    '}',
    'complete -F _envshim envshim',
  ];
}

function zsh(): string[] {
  const action = (value: Value): string =>
    typeof value === 'object'
      ? `value:(${value.join(' ')})`
      : `${value}:${{ program: '_command_names -e', file: '_files', folder: '_files -/', variable: '_parameters -g "*export*"', text: '()' }[value]}`;
  const cases = COMMANDS.map(({ name, flags, operands }) => {
    const specs = flags.map((flag) => {
      const { summary, takes } = FLAGS[flag];
      return takes ? `--${flag}=[${summary.replaceAll(':', '\\:')}]:${action(takes)}` : `--${flag}[${summary}]`;
    });
    const rest = operands ? [`${operands.most === 1 ? '' : '*'}:${action(operands.are)}`] : [];
    return `    ${name}) _arguments ${['--help[Show help]', ...specs, ...rest].map(shellQuote).join(' ')} ;;`;
  });
  return [
    '#compdef envshim',
    '_envshim() {',
    `  local -a known=(${COMMANDS.map(({ name, summary }) => shellQuote(`${name}:${summary}`)).join(' ')})`,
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
          variable: "-a '(set --export --names)'",
          text: '',
        }[value];
  return [
    'function __envshim_in; set -l words (commandline -opc); test "$words[2]" = $argv[1]; end',
    'complete -c envshim -f',
    "complete -c envshim -l help -d 'Show help'",
    ...COMMANDS.flatMap(({ name, summary, flags, operands }) => {
      const inside = `complete -c envshim -n '__envshim_in ${name}'`;
      return [
        `complete -c envshim -n __fish_use_subcommand -a ${name} -d ${shellQuote(summary)}`,
        ...(operands && action(operands.are) ? [`${inside} ${action(operands.are)}`] : []),
        ...flags.map((flag) => {
          const { summary: purpose, takes } = FLAGS[flag];
          return `${inside} -l ${flag} -d ${shellQuote(purpose)}${takes ? ` ${takes === 'file' ? '-r' : '-x'} ${action(takes)}` : ''}`;
        }),
      ];
    }),
  ];
}
