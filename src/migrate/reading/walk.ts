// Goes through shell files as a shell would, and into the user's own files that they source.

import { basename, dirname } from 'node:path';
import { toBytes, toText } from '../../hosts/node/bytes.ts';
import { openStartupFile } from '../../install/setup/startup-file.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { FILE_LIMIT } from '../../launch/config/text-file.ts';
import { pathsOf, readShellFile, syntaxOf } from '../../shell/files.ts';
import type { FileLine, FileRead } from '../../shell/observe/trace.ts';
import { commandsIn, readShell, sourcedBy, switchesExportAll } from '../../shell/reader/read.ts';
import type { Block, Command, Span, Statement, Syntax, Word } from '../../shell/reader/tree.ts';
import { expandPieces, type LookUp, namesRead, programOf } from '../../shell/reader/words.ts';
import { isStartupFileName } from '../../shell/startup-files.ts';
import { entryAt, realPath } from '../../user/paths.ts';
import { onlyFindsFile, testsKindOfShell, testsSystem, usualBody } from './conditions.ts';
import {
  type Effect,
  effectOf,
  isGlue,
  isHarmlessTest,
  noEffect,
  onlyAssigns,
  onlySetsVariables,
  type Surroundings,
} from './effect.ts';
import { type Item, REASONS, type Source } from './item.ts';
import { isShellsOwnName, tellsOfEntry } from './names.ts';
import { isUsersOwn } from './ownership.ts';
import { plainValue } from './plain.ts';

/** conda, mamba and juliaup rewrite what stands between such marks. */
const MANAGED_PART = /^# >>> .* >>>$[\s\S]*?^# <<< .* <<<$/gm;
const LONGEST_KNOWN_VALUE = 4096;

/** What real shells have shown. */
export interface Seen {
  variables: Record<string, string>;
  /** The files that they read, if they can tell. */
  files: readonly FileRead[];
}

/** Where in a file the walk stands. */
interface Place {
  source: Source;
  top?: Statement;
  blocks: Block[];
  tests: Statement[];
  /** Why nothing in these blocks can move. */
  reason?: string | undefined;
}

export class Walk implements Surroundings {
  readonly items: Item[] = [];
  readonly sources: Source[] = [];
  /** The files that could not be read or parsed. */
  readonly problems: { file: string; cause: string }[] = [];
  readonly functions = new Map<Bytes, Block>();
  private readonly values = new Map<string, string | undefined>();
  private readonly beingChecked = new Set<string>();
  private readonly seen: Seen;
  private syntax: Syntax = 'sh';
  private exportsAll = false;

  constructor(seen: Seen) {
    this.seen = seen;
  }

  file(path: string, kind: Source['kind'], reader: Syntax): void {
    const opened = openStartupFile(path);
    const { place, text, obstacle } = opened;
    if (!entryAt(place) || this.sources.some((source) => source.place === place)) return;
    const syntax = syntaxOf(path, text, reader);
    const { statements, errorLine } = readShell(text.length > FILE_LIMIT ? '' : text, syntax);
    const cause =
      text.length > FILE_LIMIT
        ? 'it is larger than 1 MiB'
        : errorLine
          ? `line ${errorLine} cannot be parsed`
          : obstacle;
    const source: Source = { ...opened, path, kind, syntax, statements };
    this.sources.push(source);
    if (cause) this.problems.push({ file: path, cause });
    if (syntax === 'fish' && /fish\/(config\.fish|fish_variables)$/.test(path))
      this.values.set('__fish_config_dir', dirname(path));

    const managed = [...text.matchAll(MANAGED_PART)];
    let reason = cause ? `the file is left, as ${cause}` : isUsersOwn(path, text) ? undefined : REASONS.tool;
    for (const statement of statements) {
      const isManaged = managed.some(
        ({ index, 0: part }) => index <= statement.start && statement.start < index + part.length,
      );
      this.syntax = syntax;
      this.statement(statement, { source, blocks: [], tests: [], reason: isManaged ? REASONS.tool : reason });
      if (this.mayEndFile(statement, source)) reason ??= `line ${statement.line} may end the file before it`;
    }
  }

  variableFile(command: Command): { path: string; statements: Statement[] } | undefined {
    const word = sourcedBy(command);
    const [path, another] = this.pathsOf(word, []);
    if (!path || another || isStartupFileName(basename(path)) || this.beingChecked.has(path)) return undefined;
    const file = readShellFile(path, this.syntax);
    if (!file || file.problem || file.assignments.some(({ scope }) => scope === 'universal')) return undefined;
    this.beingChecked.add(path);
    const { statements } = file;
    const effect = statements.every((each) => onlySetsVariables(each, this))
      ? effectOf(statements, this, word && [word])
      : noEffect();
    this.beingChecked.delete(path);
    const isExporting = [...effect.sets].some((name) => effect.exports.has(name) || name in this.seen.variables);
    return isExporting && !reasonIn(effect) ? { path, statements } : undefined;
  }

  private statement(statement: Statement, place: Place): void {
    const usual = place.top || statement.kind === 'command' ? undefined : usualBody(statement);
    for (const each of usual ?? []) this.statement(each, place);
    if (statement.kind === 'command' || !['if', 'case', 'loop', 'group'].includes(statement.kind)) {
      if (!usual) this.leaf(statement, place);
      return;
    }

    const inside = { ...place, top: place.top ?? statement, blocks: [...place.blocks, statement] };
    for (const [at, { test, body }] of statement.branches.entries()) {
      inside.tests = [...inside.tests, ...test];
      if (!isHarmlessTest(test) || statement.redirects?.length) inside.reason ??= REASONS.mixed;
      if (!usual || at > 0) for (const each of body) this.statement(each, { ...inside });
    }
  }

  private leaf(statement: Statement, place: Place): void {
    const { source, top = statement, blocks, tests } = place;
    const around = blocks.flatMap(({ words, branches }) => [...words, ...branches.flatMap(({ patterns }) => patterns)]);
    const add = (kind: Item['kind'], node: Span, code: Statement, more: Partial<Item> = {}): void => {
      const effect = effectOf([...tests, code], this, around);
      for (const { name } of blocks) effect.reads.delete(name ?? '');
      const reason = place.reason ?? reasonIn(effect) ?? (kind === 'other' ? REASONS.mixed : undefined);
      this.items.push({ ...effect, source, node, top, kind, reason, exportsAll: this.exportsAll, ...more });
    };

    if (statement.kind === 'function') {
      this.functions.set(statement.name ?? '', statement);
      this.items.push({ ...noEffect(), source, node: statement, top, kind: 'function', defines: statement.name });
    } else if (statement.kind === 'command' && onlyAssigns(statement)) {
      const named = statement.assignments.filter(({ operation }) => operation !== 'default');
      for (const each of named) {
        const isOneOfMany = named.length > 1 && source.syntax !== 'fish';
        const code = isOneOfMany ? { ...statement, words: [], assignments: [each] } : statement;
        // In fish, a word with an unset variable in it is no word at all.
        const isVoid =
          source.syntax === 'fish' &&
          each.value.some(({ pieces }) => namesRead(pieces).some((name) => this.lookUp(name) === null));
        const plain =
          isVoid || place.top || (named.length > 1 && !isOneOfMany)
            ? undefined
            : plainValue(each, statement, source.syntax);
        add(each.operation === 'export' ? 'export' : 'variables', isOneOfMany ? each : statement, code, { plain });
        const value = expandPieces(each.value[0]?.pieces ?? [{ kind: 'unknown', text: '' }], this.lookUp);
        if (each.operation === 'set')
          this.values.set(each.name, value && value.length < LONGEST_KNOWN_VALUE ? toText(value) : undefined);
        if (!isOneOfMany) break;
      }
    } else if (isGlue(statement)) add('glue', statement, statement);
    else if (onlySetsVariables(statement, this) && effectOf([statement], this).sets.size > 0)
      add('variables', statement, statement);
    else {
      if (statement.kind === 'command') this.exportsAll = switchesExportAll(statement) ?? this.exportsAll;
      const sourced = this.sourcedIn(statement, place);
      const own = sourced.filter((path) => isUsersOwn(path, readShellFile(path)?.text ?? ''));
      const isTool =
        isToolCall(statement) || sourced.some((path) => !own.includes(path) && mayExport(path, this.syntax));
      add('other', statement, statement, {
        readsOwnFile: own.length > 0,
        ...(isTool && { reason: REASONS.tool, isToolsInit: true }),
      });
      for (const path of own) this.file(path, source.kind, source.syntax);
      this.syntax = source.syntax;
    }
  }

  /** The files that it sources whenever they exist. The real shell tells what reading cannot, as of a computed name. */
  private sourcedIn(statement: Statement, { source, blocks, tests }: Place): string[] {
    const commands = commandsIn([statement]).filter(({ runsIn }) => runsIn === 'shell');
    const sourcing = commands.filter((command) => this.sourcedBy(command));
    const conditions: Span[] = [
      ...blocks.flatMap(({ kind, words }) => (kind === 'case' ? words : [])),
      ...tests,
      ...(sourcing.length > 0 ? sourcing : commands).flatMap((command) => command.conditions),
    ];
    const isHere = ({ file, line }: FileLine): boolean =>
      line >= statement.line && line <= statement.lastLine && realPath(file) === source.place;
    const observed = this.seen.files.flatMap(({ path, by }) => (by.some(isHere) ? path : []));
    if (blocks.some(({ kind }) => kind === 'case') || !conditions.every(onlyFindsFile))
      return conditions.every((each) => testsSystem(each) || ('kind' in each && onlyFindsFile(each))) ? observed : [];
    const read = sourcing.flatMap((command) => this.pathsOf(this.sourcedBy(command), [...blocks, ...command.blocks]));
    return [...observed, ...read];
  }

  /** Also through a function such as `include() { . "$1"; }`. */
  private sourcedBy(command: Command): Word | undefined {
    const called = this.functions.get(programOf(command) ?? '');
    const sourcesArgument =
      called && commandsIn([called]).some((each) => /\$(\{?1|argv)/.test(sourcedBy(each)?.text ?? ''));
    return sourcesArgument ? command.words[1] : sourcedBy(command);
  }

  private pathsOf(word: Word | undefined, blocks: readonly Block[]): string[] {
    return (word ? pathsOf(word, blocks, this.lookUp) : []).map(toText).filter((path) => entryAt(path));
  }

  private readonly lookUp: LookUp = (name) => {
    const value = this.values.get(name) ?? this.seen.variables[name];
    return value === undefined ? (this.values.has(name) ? undefined : null) : toBytes(value);
  };

  /** A guard against other kinds of shell, or against being read twice, ends it for no usual shell. */
  private mayEndFile(statement: Statement, { text }: Source): boolean {
    const leaves = commandsIn([statement]).some(
      (each) => each.runsIn === 'shell' && /^(return|exit)$/.test(programOf(each) ?? ''),
    );
    if (!leaves || testsKindOfShell(statement)) return false;
    const later = readShell(text.slice(statement.end), this.syntax).assignments.slice(0, 2);
    return !later.some(({ name }) => statement.text.includes(name));
  }
}

function reasonIn({ sets, reads, asksOfEntry }: Effect): string | undefined {
  if ([...sets].some(isShellsOwnName)) return REASONS.shellsOwn;
  if (reads.has('ZDOTDIR')) return REASONS.zdotdir;
  return asksOfEntry || [...reads].some((name) => tellsOfEntry(name) && !sets.has(name)) ? REASONS.entry : undefined;
}

/** `eval "$(tool init)"`, or fish's `tool init | source`. Ours is no tool's. */
function isToolCall(statement: Statement): boolean {
  const evaluates = (command: Command): boolean =>
    /^(eval|source|\.)$/.test(programOf(command) ?? '') &&
    (command.words.length === 1 || command.words.some(({ pieces }) => pieces.some(({ kind }) => kind === 'command')));
  return !/\b_?envshim\b/.test(statement.text) && commandsIn([statement]).some(evaluates);
}

function mayExport(path: string, syntax: Syntax): boolean {
  return (
    readShellFile(path, syntax)?.assignments.some(({ name, isExported }) => isExported || name === 'PATH') ?? false
  );
}
