// What a piece of shell code does to variables, and whether it does anything else.

import { basename } from 'node:path';
import type { Bytes } from '../../launch/base/system.ts';
import { commandsIn, wordsOf } from '../../shell/reader/read.ts';
import type { Block, Command, Piece, Statement, Word } from '../../shell/reader/tree.ts';
import { allPieces, literalOf, namesRead, programOf } from '../../shell/reader/words.ts';
import { asksOfEntry } from './names.ts';

export interface Effect {
  sets: Set<Bytes>;
  /** Those of `sets` that it exports itself. */
  exports: Set<Bytes>;
  reads: Set<Bytes>;
  /** The user's functions that it needs. */
  calls: Set<Bytes>;
  /** The files that it sources. */
  watches: string[];
  /** The words that its values come from. */
  words: Word[];
  /** It asks for the terminal, the shell's flags or the like. */
  asksOfEntry: boolean;
}

/** What the code before has defined, and what a command would source. */
export interface Surroundings {
  functions: ReadonlyMap<Bytes, Block>;
  /** Undefined unless the command sources one file that only sets variables. */
  variableFile(command: Command): { path: string; statements: Statement[] } | undefined;
}

const ASSIGNING = /^(export|declare|typeset|local|unset|set|setenv|fish_add_path|SETUVAR)$/;
const TESTS = /^(\[\[?|\(\(|test|command|type|which|whence|hash|contains|string|grep|true|false)$/;
const GLUE = /^(:|true|continue|break)$/;
const OF_A_FUNCTION = /^(return|shift|local)$/;
const COMPUTING = /^(eval|export|declare|typeset|set)$/;
const TAKES_OVER = /^(eval|source|\.|exec)$/;
const OF_THE_SHELL = /^\$\{?(-|0|\$|!)|%[xN]/;

export function noEffect(): Effect {
  return {
    sets: new Set(),
    exports: new Set(),
    reads: new Set(),
    calls: new Set(),
    watches: [],
    words: [],
    asksOfEntry: false,
  };
}

/** `words` are expanded besides, as a loop's list is. */
export function effectOf(statements: readonly Statement[], around: Surroundings, words: readonly Word[] = []): Effect {
  const effect = noEffect();
  const counters = new Set<Bytes>();
  const addWords = (list: readonly Word[]): void => {
    const pieces: Piece[] = list.flatMap((word) => word.pieces);
    for (const name of namesRead(pieces)) effect.reads.add(name === 'path' ? 'PATH' : name);
    effect.asksOfEntry ||= allPieces(pieces).some(({ kind, text }) => kind === 'unknown' && OF_THE_SHELL.test(text));
    effect.words.push(...list);
  };
  const add = (list: readonly Statement[]): void => {
    for (const command of commandsIn(list)) {
      addWords([...wordsOf(command), ...command.blocks.flatMap((block) => block.words)]);
      for (const { name } of command.blocks) if (name) counters.add(name);
      addCommand(effect, command, command.runsIn === 'shell');
      const program = programOf(command) ?? '';
      const called = effect.calls.has(program) ? undefined : around.functions.get(program);
      if (called) effect.calls.add(program);
      const passed = namePassedBy(command, around);
      if (passed) for (const names of [effect.sets, effect.reads]) names.add(passed);
      const file = around.variableFile(command);
      if (file && !effect.watches.includes(file.path)) effect.watches.push(file.path) && add(file.statements);
      add(called?.branches.flatMap(({ body }) => body) ?? []);
    }
  };
  addWords(words);
  // The reader finds the commands in a word only as part of a command.
  add([
    ...words
      .flatMap(({ pieces }) => allPieces(pieces))
      .flatMap((piece) => (piece.kind === 'command' ? piece.body : [])),
    ...statements,
  ]);
  for (const name of counters) effect.reads.delete(name);
  return effect;
}

function addCommand(effect: Effect, command: Command, isShells: boolean): void {
  const [program = '', ...operands] = command.words.map(({ text }) => text);
  const asksForMode = /^(\[\[?|test)$/.test(program) && /(^| )(-t \d|-o (interactive|login))/.test(operands.join(' '));
  effect.asksOfEntry ||= asksForMode || asksOfEntry(basename(program));
  if (isQuery(command)) for (const name of operands) effect.reads.add(name);
  for (const { name, operation, isExported, scope } of isShells ? command.assignments : []) {
    if (scope === 'command' || program === 'local') continue;
    effect.sets.add(name);
    if (isExported) effect.exports.add(name);
    if ((operation !== 'set' && operation !== 'unset') || operands.includes('fish_user_paths')) effect.reads.add(name);
  }
}

/** Whether the statement does nothing but test things and set variables. */
export function onlySetsVariables(statement: Statement, around: Surroundings, callers: readonly Bytes[] = []): boolean {
  const all = (list: readonly Statement[], inside = callers): boolean =>
    list.every((each) => onlySetsVariables(each, around, inside));
  if (statement.kind !== 'command') {
    if (statement.kind === 'subshell') return isPipedTest(statement);
    if (statement.kind === 'function' || statement.kind === 'unknown' || statement.redirects?.length) return false;
    return statement.branches.every(({ test, body }) => isHarmlessTest(test) && all(body));
  }
  const program = programOf(statement) ?? '';
  if (namePassedBy(statement, around)) return true;
  const called = around.functions.get(program);
  if (called)
    return (
      !callers.includes(program) &&
      all(
        called.branches.flatMap(({ body }) => body),
        [...callers, program],
      )
    );
  const isOfFunction = callers.length > 0 && OF_A_FUNCTION.test(program);
  const isTest = TESTS.test(program) || isQuery(statement);
  return (
    isOfFunction ||
    isTest ||
    GLUE.test(program) ||
    onlyAssigns(statement) ||
    around.variableFile(statement) !== undefined
  );
}

/** The name in `prepend MANPATH ~/man`, whose function assigns to a name that it computes, and starts nothing. */
function namePassedBy(command: Command, { functions }: Surroundings): Bytes | undefined {
  const called = functions.get(programOf(command) ?? '');
  const name = literalOf(command.words[1]) ?? '';
  if (!called || !/^[A-Z][A-Z\d_]*$/.test(name)) return undefined;
  const commands = commandsIn(called.branches.flatMap(({ body }) => body)).filter(({ runsIn }) => runsIn === 'shell');
  const others = commands.filter((each) => !onlyAssigns(each)).map((each) => programOf(each) ?? '');
  const isQuiet = others.every((each) => [COMPUTING, TESTS, GLUE, OF_A_FUNCTION].some((kind) => kind.test(each)));
  return isQuiet && others.some((each) => COMPUTING.test(each)) ? name : undefined;
}

export function isGlue(statement: Statement): boolean {
  const commands = commandsIn([statement]).filter(({ runsIn }) => runsIn === 'shell');
  const programs = commands.map((command) => (command.assignments.length > 0 ? '' : (programOf(command) ?? '')));
  return programs.some((each) => GLUE.test(each)) && programs.every((each) => GLUE.test(each) || TESTS.test(each));
}

/** Any program may decide a condition. */
export function isHarmlessTest(test: readonly Statement[]): boolean {
  return commandsIn(test).every((each) => !TAKES_OVER.test(programOf(each) ?? '') && each.assignments.length === 0);
}

/** No name in it is computed, and no flag gives a variable a further trait. */
export function onlyAssigns(command: Command): boolean {
  const { words, assignments } = command;
  const program = programOf(command) ?? '';
  if (words.length === 0) return assignments.length > 0;
  if (!ASSIGNING.test(program) || assignments.some(({ scope }) => scope === 'command')) return false;
  if (/^(set|fish)|^SETUVAR$/.test(program)) return assignments.length > 0;
  const [flags, operands] = [true, false].map((isFlag) =>
    words.slice(1).filter(({ text }) => /^[-+]/.test(text) === isFlag),
  );
  const named = assignments.filter(({ operation }) => operation !== 'default');
  return (
    flags?.every(({ text }) => /^-[-gxiUv]+$/.test(text)) === true &&
    named.length === operands?.length &&
    named.length > 0
  );
}

function isQuery(command: Command): boolean {
  return programOf(command) === 'set' && command.words.some(({ text }) => /^(-\w*q\w*|--query)$/.test(text));
}

/** As `echo "$PATH" | grep -q /opt`. */
function isPipedTest({ branches }: Block): boolean {
  const last = branches.at(-1)?.body[0];
  return branches.length > 1 && last?.kind === 'command' && /^(grep|string)$/.test(programOf(last) ?? '');
}
