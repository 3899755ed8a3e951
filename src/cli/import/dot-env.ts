import { parse } from 'dotenv';
import { isVariableName } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { type Assignment, parseEnvSyntax } from '../../launch/config/env-syntax.ts';
import { isText, toBytes, toText } from '../../node/bytes.ts';
import { DOTENV, parseReferences } from './references.ts';
import type { Statement } from './template.ts';

/** dotenv gives the values. Our own parser adds what it hides: lines, kinds of quotes, and mistakes. */
export function readDotEnv(text: Bytes): Statement[] {
  const isUtf8 = isText(text);
  const values = new Map(Object.entries(parse(isUtf8 ? toText(text) : text)));
  const lines = text.split('\n');
  const assignments = new Map<Bytes, Pick<Assignment, 'line' | 'quote'>>();
  const statements: Statement[] = [];
  for (const statement of parseEnvSyntax(text)) {
    const { line } = statement;
    const name = 'name' in statement ? statement.name : /([\w.-]+)\s*[=:]/.exec(lines[line - 1] ?? '')?.[1];
    if (name && values.has(name)) assignments.set(name, { line, quote: 'quote' in statement ? statement.quote : '' });
    else statements.push({ line, skipped: 'it is not NAME=value' });
  }
  for (const [name, parsed] of values) {
    const { line = 1, quote } = assignments.get(name) ?? {};
    const value = isUtf8 ? toBytes(parsed) : parsed;
    if (!isVariableName(name)) statements.push({ line, skipped: `${name} is not a variable's name` });
    else statements.push({ line, name, value: quote === "'" ? [value] : parseReferences(value, DOTENV) });
  }
  return statements.sort((one, other) => one.line - other.line);
}
