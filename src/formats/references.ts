import { isIdentifier } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import type { Template } from './template.ts';

/** Finds the next escaped dollar sign, `$NAME` (first group) or `${` (up to its `}` or `:`; second and third group). */
export type Dialect = RegExp;

export const SYSTEMD: Dialect = /\$\$|\$(\w+)|\$\{([^}:]*)(\}|:.?|$)/gs;
export const DOTENV: Dialect = /\\\$|\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)(\}|:[-+])/g;

const DEEPEST_NESTING = 32;

/** Splits a value into text and shell-like references. What is no complete reference stays text. */
export function parseReferences(value: Bytes, dialect: Dialect, depth = 0): Template {
  const template: Template = [];
  const token = new RegExp(dialect);
  let textStart = 0;
  for (let match = token.exec(value); match; match = token.exec(value)) {
    const [, bare, braced, operator = '}'] = match;
    const name = bare ?? braced;
    let parts: Template = name === undefined ? ['$'] : isIdentifier(name) ? [{ name }] : [];
    if (name !== undefined && (operator === ':-' || operator === ':+')) {
      const end = closingBrace(value, token.lastIndex);
      if (end < 0 || depth >= DEEPEST_NESTING) break;
      const other = parseReferences(value.slice(token.lastIndex, end), dialect, depth + 1);
      // No variable has any other kind of name, so such a reference is always unset.
      if (isIdentifier(name)) parts = [{ name, branch: { operator, other } }];
      else if (operator === ':-') parts = other;
      token.lastIndex = end + 1;
    } else if (operator !== '}') {
      continue;
    }
    template.push(value.slice(textStart, match.index), ...parts);
    textStart = token.lastIndex;
  }
  return [...template, value.slice(textStart)].filter((part) => part !== '');
}

function closingBrace(value: Bytes, start: number): number {
  for (let at = start, open = 1; at < value.length; at++) {
    if (value[at] === '{') open++;
    if (value[at] === '}' && --open === 0) return at;
  }
  return -1;
}
