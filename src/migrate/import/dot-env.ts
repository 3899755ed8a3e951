import { parse } from 'dotenv';
import { assignmentsIn } from '../../env-file/rewrite.ts';
import { DOTENV, parseReferences } from '../../formats/references.ts';
import { lineOf, type Statement, type Taken } from '../../formats/template.ts';
import { isText, toBytes, toText } from '../../hosts/node/bytes.ts';
import { isVariableName } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { type Assignment, type Mistake, parseEnvSyntax } from '../../launch/config/env-syntax.ts';
import { isListName } from '../../launch/session/lists.ts';
import { readShell, type ShellCode } from '../../shell/reader/read.ts';
import { asWritten, meaningOf, withoutBlocks, withoutDependents } from './pasted.ts';

/** Each costs a pass over the file. */
const MOST_STRAY_LINES = 100;
const KEY = /^\s*(export\s+)?[\w.-]+(\s*\+?=|:\s)/;
/** A quoted word may name the end of a here-document. No quote reaches into the next line. */
const QUOTES = /(["'`])(?:(\w+)\1|.*?\1)?/g;

/** Line by line, since dotenv would keep only the last line of each name. */
export function readDotEnv(text: Bytes): Statement[] {
  const lines = text.split('\n');
  const parsed = parseEnvSyntax(text);
  const statements = parsed.map((each) =>
    chooseReading(each, lines.slice(each.line - 1, 'name' in each ? each.lastLine : each.line).join('\n')),
  );
  return withoutDependents(withoutBlocks(statements, codeAround(parsed, lines)), text);
}

/** Some .env files are sourced, and hold blocks. Their values and their prose are not for a shell's parser. */
function codeAround(parsed: readonly (Assignment | Mistake)[], lines: readonly Bytes[]): ShellCode {
  const code = lines.map((line) => (KEY.test(line) ? ':' : line.replace(QUOTES, (_, __, word = '_') => word)));
  for (const each of parsed) if ('name' in each) code.fill(':', each.line - 1, each.lastLine);
  for (let round = 0; ; round++) {
    const reading = readShell(code.join('\n'));
    if (reading.errorLine === undefined || round === MOST_STRAY_LINES) return reading;
    code[reading.errorLine - 1] = ':';
  }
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
