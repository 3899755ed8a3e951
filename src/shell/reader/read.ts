// The one reader of shell text. Nothing here runs it, and what cannot be read is a block of the kind `unknown`.

import { readBourne } from './bourne.ts';
import { readFish } from './fish.ts';
import {
  type Assignment,
  type Block,
  block,
  type Command,
  type Span,
  type SpanOf,
  type Statement,
  type Syntax,
  spansIn,
  type Word,
} from './tree.ts';
import { allPieces, programOf } from './words.ts';
import { readZsh } from './zsh.ts';

const PARSERS = { sh: (text: string, spanOf: SpanOf) => readBourne(text, spanOf, false), zsh: readZsh, fish: readFish };

/** Beyond these, the whole block stands for its conditions, lest a long chain cost the square of its length. */
const MOST_CONDITIONS = 100;

export interface ShellCode {
  text: string;
  syntax: Syntax;
  statements: Statement[];
  /** Every command in the order of the text, also those in functions and substitutions. */
  commands: PlacedCommand[];
  assignments: PlacedAssignment[];
  /** The line of a syntax error, at which reading has ended. */
  errorLine: number | undefined;
}

/** Where a command stands. */
export interface Place {
  /** The blocks around it, the outermost first. */
  blocks: readonly Block[];
  /** The tests, `case` subjects, loop lists and earlier parts of a chain that decide whether it runs. */
  conditions: readonly Span[];
  /** It runs in the `shell` that reads the file, in a `subshell`, or when its `function` is called. */
  runsIn: 'shell' | 'subshell' | 'function';
  /** The list of statements that holds it. */
  siblings: readonly Statement[];
}

export interface PlacedCommand extends Command, Place {}

export interface PlacedAssignment extends Assignment {
  command: PlacedCommand;
}

export function readShell(text: string, syntax: Syntax = 'sh'): ShellCode {
  const spanOf = spansIn(text);
  try {
    const { statements, errorAt } = PARSERS[syntax](text, spanOf);
    if (errorAt !== undefined) statements.push(block('unknown', spanOf(statements.at(-1)?.end ?? 0, text.length)));
    const errorLine = errorAt === undefined ? undefined : spanOf(errorAt, errorAt).line;
    const commands = commandsIn(statements);
    return { text, syntax, statements, commands, assignments: placeAssignments(commands, text), errorLine };
  } catch (error) {
    // Blocks nested beyond the stack.
    if (!(error instanceof RangeError)) throw error;
    const statements = [block('unknown', spanOf(0, text.length))];
    return { text, syntax, statements, commands: [], assignments: [], errorLine: 1 };
  }
}

/** Whether it sets the variable of the shell that reads the file, at least under some condition. */
export function isShellsOwn({ scope, command }: PlacedAssignment): boolean {
  return command.runsIn === 'shell' && scope !== 'command';
}

/** The word that names the file which the command sources. */
export function sourcedBy(command: Command): Word | undefined {
  return ['.', 'source'].includes(programOf(command) ?? '')
    ? command.words.find(({ text }, at) => at > 0 && text !== '--')
    : undefined;
}

/** Whether the command turns `set -a` on or off; undefined if it does neither. */
export function switchesExportAll(command: Command): boolean | undefined {
  const line = command.words.map(({ text }) => text).join(' ');
  const [options = ''] = line.split(/ --?(?: |$)/);
  const [, sign] =
    /^set (?:.* )?([-+])(?:[a-zB-Z]*a[a-zB-Z]*|[a-z]*o (?:all_?export|ALL_?EXPORT))(?: |$)/.exec(options) ?? [];
  if (sign) return sign === '-';
  const [option, un, no] = /^(un)?setopt (?:.* )?(no_?)?all_?export\b/i.exec(line) ?? [];
  return option ? !un === !no : undefined;
}

/** All the words that a command expands. */
export function wordsOf({ words, assignments, redirects }: Command): Word[] {
  const inFront = assignments.filter(({ end }) => end <= (words[0]?.start ?? Infinity)).flatMap(({ value }) => value);
  return [...inFront, ...words, ...redirects.map(({ target }) => target)];
}

export function commandsIn(statements: readonly Statement[]): PlacedCommand[] {
  const found: PlacedCommand[] = [];
  const inWords = (words: readonly Word[], place: Place): void => {
    for (const piece of words.flatMap(({ pieces }) => allPieces(pieces)))
      if (piece.kind === 'command')
        inList(piece.body, { ...place, runsIn: place.runsIn === 'function' ? 'function' : 'subshell' });
  };
  const inList = (siblings: readonly Statement[], around: Place): void => {
    const place = { ...around, siblings };
    for (const statement of siblings) {
      if (statement.kind !== 'command') inBlock(statement, place);
      else {
        found.push({ ...statement, ...place });
        inWords(wordsOf(statement), place);
      }
    }
  };
  const inBlock = (outer: Block, around: Place): void => {
    const { kind, words, branches } = outer;
    inWords(words, around);
    const runsIn = around.runsIn !== 'function' && (kind === 'function' || kind === 'subshell') ? kind : around.runsIn;
    const place = { ...around, blocks: [...around.blocks, outer], runsIn };
    let conditions = [...around.conditions, ...(kind === 'unknown' ? [outer] : kind === 'function' ? [] : words)];
    for (const { test, body } of branches) {
      if (conditions.length > around.conditions.length + MOST_CONDITIONS) conditions = [...around.conditions, outer];
      inList(test, { ...place, conditions });
      conditions = [...conditions, ...test];
      inList(body, { ...place, conditions });
      if (kind === 'chain') conditions = [...conditions, ...body];
    }
  };
  inList(statements, { blocks: [], conditions: [], runsIn: 'shell', siblings: statements });
  return found;
}

function placeAssignments(commands: readonly PlacedCommand[], text: string): PlacedAssignment[] {
  let exportsAll = /^#!\S+(?: \S+)* -[a-z]*a/.test(text);
  return commands.flatMap((command) => {
    if (command.runsIn === 'shell' && command.assignments.length === 0)
      exportsAll = switchesExportAll(command) ?? exportsAll;
    return command.assignments.map((each) => {
      const isExported = each.isExported || (exportsAll && each.operation !== 'unset');
      return { ...each, isExported, command };
    });
  });
}
