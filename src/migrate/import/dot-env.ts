import { parse } from 'dotenv';
import { assignmentsIn } from '../../env-file/rewrite.ts';
import { DOTENV, parseReferences } from '../../formats/references.ts';
import { lineOf, type Statement, type Taken } from '../../formats/template.ts';
import { isText, toBytes, toText } from '../../hosts/node/bytes.ts';
import { isVariableName } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { type Assignment, type Mistake, parseEnvSyntax } from '../../launch/config/env-syntax.ts';
import { isListName } from '../../launch/session/lists.ts';
import { asWritten, meaningOf, withoutBlocks, withoutDependents } from './pasted.ts';

/** Line by line, since dotenv would keep only the last line of each name. */
export function readDotEnv(text: Bytes): Statement[] {
  const lines = text.split('\n');
  const statements = parseEnvSyntax(text).map((each) =>
    chooseReading(each, lines.slice(each.line - 1, 'name' in each ? each.lastLine : each.line).join('\n')),
  );
  return withoutDependents(withoutBlocks(statements, text), text);
}

export function parseWithDotenv(text: Bytes): [Bytes, Bytes][] {
  if (!isText(text)) return Object.entries(parse(text));
  return Object.entries(parse(toText(text))).map(([name, value]) => [name, toBytes(value)]);
}

/** dotenv has the say, unless the line was plainly written for a shell. */
function chooseReading(ours: Assignment | Mistake, source: Bytes): Statement {
  const pasted = asWritten(ours);
  const theirs = byDotenv(ours, source);
  if (!theirs) return pasted;
  if ('cause' in ours) return /^[ \t]*[\w.-]+:[ \t]/.test(source) ? theirs : pasted;
  if ('skipped' in pasted) return pasted;
  if (assignmentsIn(lineOf(theirs)).some((each) => meaningOf(each) === meaningOf(ours))) return theirs;

  const isForShell =
    ours.isWord ||
    (isListName(ours.name) && ours.raw.startsWith('~/')) ||
    /^[ \t]*export[ \t]|\\\n|\$\{\w+(:=|[-+=])/.test(source);
  if (isForShell) return { ...pasted, note: 'read as the env file reads it, which dotenv would not' };
  const difference =
    ours.raw.includes('#') && !ours.quote ? 'ends the value at the #' : 'keeps ~ and most backslashes as text';
  return { ...theirs, note: `read as dotenv reads it, which ${difference}` };
}

function byDotenv(ours: Assignment | Mistake, source: Bytes): Taken | undefined {
  const [[name, value] = ['', '']] = parseWithDotenv(source);
  if (!isVariableName(name)) return undefined;
  const isLiteral = 'quote' in ours && ours.quote === "'";
  return { line: ours.line, name, value: isLiteral ? [value] : parseReferences(value, DOTENV) };
}
