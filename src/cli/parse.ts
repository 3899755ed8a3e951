import yargs, { type Argv } from 'yargs';
import metadata from '../../package.json' with { type: 'json' };
import { WrongUsage } from '../user/refusal.ts';
import { COMMANDS, FLAGS, type Listed } from './catalogue.ts';
import { refuseGuess } from './guesses.ts';
import { commandHelp, overview } from './help.ts';
import { say } from './output.ts';
import { mistakeIn, type Request } from './request.ts';
import { mistakeInFlags, suggestion } from './typed-flags.ts';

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
    .option('help', { alias: 'h', type: 'boolean' })
    .fail((message) => refuse(inOwnWords(message)));

  const parsed = (command ? withFlags(parser, command) : parser.version(metadata.version)).parseSync();
  if (parsed.help) say(...(command ? commandHelp(command) : overview()));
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

function withFlags(parser: Argv, command: Listed): Argv {
  for (const name of command.flags) {
    const { takes } = FLAGS[name];
    parser.option(name, {
      type: takes ? 'string' : 'boolean',
      ...(takes && { requiresArg: true }),
      ...(typeof takes === 'object' && { choices: takes }),
    });
  }
  return parser.version(false);
}

function inOwnWords(message: string): string {
  return message
    .replace(/^Invalid values:\s+Argument: (\S+), Given: (.*), Choices:/, '--$1 cannot be $2, only')
    .replace(/^Not enough arguments following: (\S+)/, '--$1 needs a value');
}

/** An unset shell variable must not turn `--dir "$DIR"` into the working directory. */
function emptyFlag(parsed: Record<string, unknown>, { flags }: Listed): string | undefined {
  const empty = flags.find((name) => name !== 'target' && parsed[name] === '');
  return empty && `--${empty} needs a value`;
}
