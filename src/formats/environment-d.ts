import { isIdentifier } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import { parseReferences, SYSTEMD } from './references.ts';
import type { Statement } from './template.ts';

/** Before systemd 254, a backslash at its end took in the next line. */
const COMMENT = /[#;][^\n\r]*/;
const QUOTED = /[ \t]*(?:'([^']*)'?|"((?:\\.?|[^"\\])*)"?)/gs;
/** Quotes count only at the start of a value and straight after other quotes. */
const ASSIGNMENT = `(?<key>[^\\s][^=\\n\\r]*)(?:=(?<quoted>(?:${QUOTED.source})*)[ \\t]*(?<bare>(?:\\\\.?|[^\\\\\\n\\r])*))?`;
const STATEMENT = new RegExp(`${COMMENT.source}|${ASSIGNMENT}`, 'gs');

/** As systemd reads it: quotes and backslashes go first, and what is left is then expanded. */
export function readEnvironmentD(text: Bytes): Statement[] {
  const statements: Statement[] = [];
  let [line, counted] = [1, 0];
  for (const { index, groups: { key, quoted, bare = '' } = {} } of text.matchAll(STATEMENT)) {
    line += text.slice(counted, index).split('\n').length - 1;
    counted = index;
    if (key === undefined) continue;
    const name = key.replace(/[ \t]+$/, '');
    const value = unquote(quoted ?? '') + unescapeBare(bare);
    if (quoted === undefined || !isIdentifier(name))
      statements.push({ line, skipped: 'systemd does not take it for NAME=value' });
    else if (value === '') statements.push({ line, skipped: `systemd refuses the empty value of ${name}` });
    else statements.push({ line, name, value: parseReferences(value, SYSTEMD) });
  }
  return statements;
}

function unquote(quoted: Bytes): Bytes {
  return quoted.replace(
    QUOTED,
    (_, single?: Bytes, double: Bytes = '') => single ?? double.replace(/\\(?:(["\\`$])|\n|$)/g, '$1'),
  );
}

/** Blanks at the end go, unless a backslash keeps them. */
function unescapeBare(bare: Bytes): Bytes {
  return bare.replace(/\\(?:[\n\r]|(.)|$)|([ \t]+)/gs, (whole, escaped?: Bytes, blanks?: Bytes, ...[at]: number[]) =>
    blanks && (at ?? 0) + whole.length < bare.length ? blanks : (escaped ?? ''),
  );
}
