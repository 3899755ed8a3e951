// Statements that the env file's own reader gives, for the sources that people also paste from.

import { assignmentsIn } from '../../env-file/rewrite.ts';
import { type Statement, usedNames } from '../../formats/template.ts';
import { isIdentifier } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { type Assignment, type Mistake, parseEnvSyntax } from '../../launch/config/env-syntax.ts';
import { expand } from '../../launch/config/expand.ts';
import { HOME_REFERENCE } from '../../launch/config/shell-word.ts';
import { shellFile } from '../../shell/files.ts';
import type { ShellCode } from '../../shell/reader/read.ts';

export function readProfile(text: Bytes, path: string): Statement[] {
  const statements = parseEnvSyntax(text, 'shell').map(asWritten);
  return withoutDependents(withoutBlocks(statements, shellFile(path, text)), text);
}

export function asWritten(statement: Assignment | Mistake): Statement {
  const { line } = statement;
  if ('cause' in statement) return { line, skipped: statement.cause };
  const { name, raw, quote, operator = '=' } = statement;
  if (operator === 'unset') return { line, name, written: `unset ${name}` };
  if (!expand(statement, { home: undefined, lookUp: () => undefined }))
    return { line, skipped: `the env file has no such \${…} as the value of ${name} holds` };
  const value = statement.isWord
    ? raw.replace(/\\.|\$\{~\}/gs, (text) => (text === HOME_REFERENCE ? '${HOME}' : text))
    : raw;
  const written = `${name}${operator}${quote}${value}${quote}`;
  return assignmentsIn(written)[0]?.raw === value
    ? { line, name, written }
    : { line, skipped: `the env file cannot express the value of ${name}` };
}

/** Equal for two spellings of one assignment, such as `A=~/x` and `A="${HOME}/x"`. */
export function meaningOf(assignment: Assignment): string {
  const home = '\0HOME\0';
  const withAllSet = expand(assignment, { home, lookUp: (name) => `\0${name}\0` });
  const withNoneSet = expand(assignment, { home, lookUp: (name) => (name === 'HOME' ? home : undefined) });
  return JSON.stringify([assignment.name, assignment.operator, withAllSet?.value, withNoneSet?.value]);
}

/** What stands in a condition, a loop, a function or a here-document may never have run. */
export function withoutBlocks(statements: readonly Statement[], code: ShellCode): Statement[] {
  const alwaysRun = new Set(code.statements.filter(({ kind }) => kind === 'command').map(({ line }) => line));
  for (const { line, lastLine } of code.statements) if (lastLine > line) alwaysRun.delete(lastLine);
  return statements.map((statement) => {
    const { line } = statement;
    if ('skipped' in statement || alwaysRun.has(line)) return statement;
    return line >= (code.errorLine ?? Infinity)
      ? { line, skipped: `a shell cannot parse line ${code.errorLine}, and stops there` }
      : { line, skipped: `only a shell can tell whether it sets ${statement.name}` };
  });
}

/** After a skipped `A=$(…)`, `B=$A/bin` would come out as `/bin`. A list that only grows is still worth having. */
export function withoutDependents(statements: readonly Statement[], text: Bytes): Statement[] {
  const lines = text.split('\n');
  const unknown = new Set<Bytes>();
  return statements.map((statement) => {
    const { line } = statement;
    if ('skipped' in statement) {
      for (const [, name = ''] of (lines[line - 1] ?? '').matchAll(/(?:^|[ \t;])(\w+)=/g))
        if (isIdentifier(name) && name !== 'PATH') unknown.add(name);
      return statement;
    }
    const { name } = statement;
    const used = usedNames(statement);
    const missing = used.find((other) => other !== name && unknown.has(other));
    if (!missing && !used.includes(name)) unknown.delete(name);
    if (missing && name !== 'PATH') unknown.add(name);
    return missing ? { line, skipped: `${name} is built from ${missing}, which was skipped` } : statement;
  });
}
