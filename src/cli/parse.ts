import yargs, { type Argv } from 'yargs';
import metadata from '../../package.json' with { type: 'json' };
import { WrongUsage } from '../user/refusal.ts';
import { COMMANDS, FLAGS, type Listed, synopsis } from './catalogue.ts';
import { refuseGuess } from './guesses.ts';
import { mistakeIn, type Request } from './request.ts';
import { mistakeInFlags, suggestion } from './typed-flags.ts';

const WIDTH = 80;

/** Undefined if the help or the version was asked for, and has been printed. */
export function parseArguments(words: string[]): Request | undefined {
  if (words[0] === 'help') return parseArguments([...words.slice(1, 2), '--help']);
  refuseGuess(words);
  const command = COMMANDS.find(({ name }) => name === words[0]);
  const refuse = (cause: string): never => {
    throw new WrongUsage(cause, `see "envshim ${command ? `${command.name} ` : ''}--help"`);
  };
  const slip = command ? mistakeInFlags(words, [...command.flags, 'help']) : mistakeWithoutCommand(words);
  if (slip) refuse(slip);

  const parser = yargs(command ? words.slice(1) : words)
    .scriptName('envshim')
    .parserConfiguration({
      'parse-positional-numbers': false,
      'duplicate-arguments-array': false,
      'dot-notation': false,
      'boolean-negation': false,
    })
    .detectLocale(false)
    .strictOptions()
    .exitProcess(false)
    // yargs's own help would also answer to a program that is named "help".
    .help(false)
    .option('help', { alias: 'h', type: 'boolean', describe: 'Show help' })
    .fail((message) =>
      refuse(message.replace(/^Invalid values:\s+Argument: (\S+), Given: (.*), Choices:/, '--$1 cannot be $2, only')),
    );

  const parsed = (command ? describeCommand(parser, command) : describeAll(parser)).parseSync();
  if (parsed.help) parser.showHelp('log');
  if (parsed.help || parsed.version) return undefined;
  const operands = parsed._.map(String);
  if (!command) return refuse('name a command');
  const mistake = mistakeIn(operands, command) ?? emptyFlag(parsed, command);
  return mistake ? refuse(mistake) : { command: command.name, options: { ...parsed, operands } };
}

function mistakeWithoutCommand(words: readonly string[]): string | undefined {
  const names: string[] = COMMANDS.map(({ name }) => name);
  const [first = '-'] = words;
  if (!first.startsWith('-') && !words.includes('--help'))
    return `unknown command "${first}"${suggestion(first, [...names, 'help'])}`;
  const mistake = mistakeInFlags(words, ['help', 'version']);
  const late = words.find((word) => names.includes(word));
  return mistake && late ? `${first} has to come after "${late}"` : mistake;
}

function describeAll(parser: Argv): Argv {
  const groups = [...new Set(COMMANDS.map(({ group }) => group))].map((title) => {
    const members = COMMANDS.filter(({ group }) => group === title);
    return [`${title}:`, ...members.map((each) => `  ${synopsis(each).padEnd(28)}${each.summary}`)].join('\n');
  });
  const purpose = 'One place for the environment variables of your shells, desktop and services.';
  return parser
    .wrap(null)
    .version(metadata.version)
    .usage(['Usage: envshim COMMAND', purpose, ...groups].join('\n\n'))
    .epilogue('Examples:\n  envshim setup\n  envshim set EDITOR=nvim\n  envshim why EDITOR');
}

function describeCommand(parser: Argv, command: Listed): Argv {
  for (const name of command.flags) {
    const { summary, takes } = FLAGS[name];
    parser.option(name, {
      describe: summary,
      type: takes ? 'string' : 'boolean',
      ...(takes && { requiresArg: true }),
      ...(typeof takes === 'object' && { choices: takes }),
    });
  }
  return parser
    .wrap(WIDTH)
    .version(false)
    .usage(`Usage: envshim ${synopsis(command)}\n\n${command.details}`)
    .epilogue(['Examples:', ...command.examples.map((example) => `  envshim ${example}`)].join('\n'));
}

/** An unset shell variable must not turn `--dir "$DIR"` into the working directory. */
function emptyFlag(parsed: Record<string, unknown>, { flags }: Listed): string | undefined {
  const empty = flags.find((name) => name !== 'target' && parsed[name] === '');
  return empty && `--${empty} needs a value`;
}
