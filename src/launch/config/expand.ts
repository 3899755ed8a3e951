import { VARIABLE_LIMIT } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import type { Assignment } from './env-syntax.ts';
import { HOME_REFERENCE } from './shell-word.ts';

const DEEPEST_NESTING = 64;
const ESCAPES: Record<Bytes, Bytes> = { '\\n': '\n', '\\r': '\r', '\\"': '"', '\\\\': '\\', '\\`': '`', '\\\n': '' };

export interface Scope {
  home: Bytes | undefined;
  lookUp(name: Bytes): Bytes | undefined;
  /** For `${NAME:=default}`. */
  assign?(name: Bytes, value: Bytes): void;
}

export interface Expansion {
  /** Cut off once it is too long for any environment. */
  value: Bytes;
  /** Names that were used without a default, and are not set. */
  unset: Bytes[];
}

/** An assignment's value with its references filled in; undefined if a `${` is malformed. */
export function expand({ raw, quote }: Pick<Assignment, 'raw' | 'quote'>, scope: Scope): Expansion | undefined {
  const unset: Bytes[] = [];
  if (quote === "'" || !/[\\$~]/.test(raw)) return { value: raw, unset };
  const token = /[^\\$}]+|\\[^$}]|\\[$}]|\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)(\}|:?[-+=])|\$\{(?:~\})?|[\\$}]/y;

  /** Reads to the end, or inside a default to its closing brace. `used` is false in a branch not taken. */
  function readText(depth: number, used: boolean): Bytes | undefined {
    let text = '';
    if (scope.home && raw.startsWith('~/', token.lastIndex)) {
      text = scope.home;
      token.lastIndex++;
    }
    for (let match = token.exec(raw); match; match = token.exec(raw)) {
      const [whole, bare, braced, operator = '}'] = match;
      if (whole === '}' && depth > 0) return text;
      const name = bare ?? braced;
      const piece = name === undefined ? literal(whole, depth) : substitute(name, operator, depth, used);
      if (piece === undefined) return undefined;
      if (used && text.length <= VARIABLE_LIMIT) text += piece;
    }
    return depth === 0 ? text : undefined;
  }

  function substitute(name: Bytes, operator: string, depth: number, used: boolean): Bytes | undefined {
    const value = scope.lookUp(name);
    if (operator === '}') {
      if (used && value === undefined) unset.push(name);
      return value ?? '';
    }
    const isSet = operator[0] === ':' ? Boolean(value) : value !== undefined;
    const takesOther = operator.endsWith('+') === isSet;
    const other = depth < DEEPEST_NESTING ? readText(depth + 1, used && takesOther) : undefined;
    if (used && takesOther && other !== undefined && operator.endsWith('=')) scope.assign?.(name, other);
    return takesOther || other === undefined ? other : (value ?? '');
  }

  function literal(text: Bytes, depth: number): Bytes | undefined {
    if (text === '${') return undefined;
    if (text === HOME_REFERENCE) return scope.home ?? '~';
    if (text === '\\$' || (text === '\\}' && depth > 0)) return text.slice(1);
    if (quote !== '"' || !text.startsWith('\\')) return text;
    return ESCAPES[text] ?? text;
  }

  const value = readText(0, true);
  return value === undefined ? undefined : { value, unset };
}
