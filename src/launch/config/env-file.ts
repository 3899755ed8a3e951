import { type Changes, combine, type Environment, fitsKernel, NO_CHANGES } from '../base/environment.ts';
import { isReserved, TARGET } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { warnOfEach } from '../report/context.ts';
import { type Problem, shorten } from '../report/problem.ts';
import { shellOnlyFault } from './env-shell-names.ts';
import { type Mistake, parseEnvSyntax } from './env-syntax.ts';
import { expand, type Scope } from './expand.ts';
import type { TextFile } from './text-file.ts';

/** References can multiply a small file. This bounds the work; no kernel takes an environment near this size. */
const EXPANDED_LIMIT = 32 * 1024 * 1024;

const MOST_FAULTY_NAMES = 100;

export interface EnvFileResult {
  /** Null for a name that the file unsets. */
  values: Changes;
  /** The same for each file by itself, by its path. */
  valuesByFile: Map<Bytes, Changes>;
  /** The names on lines that could not be used. */
  faultyNames: Bytes[];
  isUnusable: boolean;
  /** References that came out empty, which is allowed but often a slip. */
  unsetReferences: { file: Bytes; line: number; name: Bytes }[];
}

/** Each file builds on the one before it. Undefined if there is none. */
export function evaluateEnvFiles(
  context: Context,
  files: readonly TextFile[],
  base: Environment,
): EnvFileResult | undefined {
  let all: EnvFileResult | undefined;
  for (const file of files) {
    const next = evaluateEnvFile(context, file, all ? base.with(all.values) : base);
    all = all ? joined(all, next) : next;
  }
  return all;
}

function joined(first: EnvFileResult, second: EnvFileResult): EnvFileResult {
  return {
    values: combine(first.values, second.values),
    valuesByFile: new Map([...first.valuesByFile, ...second.valuesByFile]),
    faultyNames: first.faultyNames.concat(second.faultyNames),
    isUnusable: first.isUnusable || second.isUnusable,
    unsetReferences: first.unsetReferences.concat(second.unsetReferences),
  };
}

/** Evaluates an env file from top to bottom. A bad line is reported and the rest applies. */
export function evaluateEnvFile(context: Context, { path, text }: TextFile, base: Environment): EnvFileResult {
  const values = new Map<Bytes, Bytes | null>();
  /** What the present line's `${NAME:=default}` assign, which counts only if the line is good. */
  const defaults = new Map<Bytes, Bytes>();
  const scope: Scope = {
    home: context.directories.home,
    lookUp: (name) => {
      const value = defaults.get(name) ?? values.get(name);
      if (value !== undefined) return value ?? undefined;
      return name === TARGET ? context.target : base.get(name);
    },
    assign: (name, value) => defaults.set(name, value),
  };
  const mistakes: Mistake[] = [];
  const doubts: Problem[] = [];
  const unsetReferences: EnvFileResult['unsetReferences'] = [];
  let size = 0;

  for (const statement of parseEnvSyntax(text)) {
    if ('cause' in statement) {
      mistakes.push(statement);
      continue;
    }
    const { line, name, operator } = statement;
    if (defaults.size > 0) defaults.clear();
    const expansion = expand(statement, scope);
    if (expansion && operator === '+=') expansion.value = (scope.lookUp(name) ?? '') + expansion.value;
    size += expansion?.value.length ?? 0;
    if (size > EXPANDED_LIMIT) {
      context.warn({
        file: path,
        line,
        cause: 'the values add up to over 32 MiB',
        starting: 'without the file',
        fatal: true,
      });
      return { values: NO_CHANGES, valuesByFile: new Map(), faultyNames: [], isUnusable: true, unsetReferences: [] };
    }
    const fault =
      faultIn(name, expansion?.value) ?? (expansion?.unset.length ? shellOnlyFault(expansion.unset) : undefined);
    if (fault) mistakes.push({ line, ...fault });
    if (!expansion || fault || isReserved(name)) continue;
    if (statement.doubt) doubts.push({ file: path, line, ...statement.doubt, starting: 'with all of it as text' });
    if (defaults.size > 0)
      for (const [other, value] of defaults) if (!isReserved(other) && !faultIn(other, value)) values.set(other, value);
    values.set(name, operator === 'unset' ? null : expansion.value);
    for (const reference of expansion.unset) unsetReferences.push({ file: path, line, name: reference });
  }
  warnOfEach(
    context,
    mistakes.map((mistake) => ({ file: path, ...mistake, starting: 'without that line' })),
  );
  if (doubts.length > 0) warnOfEach(context, doubts, 'with them as text');
  const valuesByFile = new Map<Bytes, Changes>().set(path, values);
  return { values, valuesByFile, faultyNames: namesOnLines(text, mistakes), isUnusable: false, unsetReferences };
}

function namesOnLines(text: Bytes, mistakes: readonly Mistake[]): Bytes[] {
  const lines = mistakes.length > 0 ? text.split('\n') : [];
  return mistakes
    .slice(0, MOST_FAULTY_NAMES)
    .flatMap(({ line }) => /([\w.-]+)[ \t]*(\+?=|$)/.exec(lines[line - 1]?.slice(0, 200) ?? '')?.[1] ?? []);
}

function faultIn(name: Bytes, value: Bytes | undefined): Omit<Mistake, 'line'> | undefined {
  if (value === undefined) {
    return {
      cause: `a malformed or unsupported \${ in the value of ${shorten(name)}`,
      remedy: `write \${NAME} or \${NAME:-default}, move code to the script, or put text in single quotes`,
    };
  }
  if (value.includes('\0')) return { cause: `a NUL byte in the value of ${shorten(name)}` };
  return fitsKernel(name, value)
    ? undefined
    : { cause: `${shorten(name)} is over the kernel's 128 KiB for one variable` };
}
