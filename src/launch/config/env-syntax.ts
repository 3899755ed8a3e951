import type { Bytes } from '../base/system.ts';
import { continuedLines, type Fault, type Quote, type Reading, readValue } from './env-value.ts';

export interface Assignment {
  line: number;
  lastLine: number;
  name: Bytes;
  /** Without its quotes. A shell's word is respelled as the inside of double quotes. */
  raw: Bytes;
  quote: Quote;
  /** Absent for a plain `=`. */
  operator?: '+=' | 'unset';
  /** Whether it was read by a shell's rules. */
  isWord?: boolean;
  /** Why its writer may have meant more than the text that it gives. */
  doubt?: Fault;
}

export interface Mistake extends Fault {
  line: number;
}

/** The usual line, on which every reader agrees: text and plain references, in one pair of quotes or none. */
const PLAIN =
  /^[ \t]*(?:export[ \t]+)?([A-Za-z_][\w.-]*)=(?:((?:~\/)?(?:[^ \t'"`\\$;~(&|>]|\$\w|\$\{\w+\}|[&|]\w)*)|"((?:[^"`\\$]|\$\w|\$\{\w+\})*)"|'([^']*)')(?:[ \t]+#|$)/;
const HEAD = /^[ \t]*(export[ \t]+)?([A-Za-z_][\w.-]*)[ \t]*(\+?)=/;
const DECLARATION = /^[ \t]*(export|unset(?:[ \t]+-v)?)((?:[ \t]+[A-Za-z_]\w*)+)(?:[ \t]*;)?(?:[ \t]+#|[ \t]*$)/;

// Limits on all other lines, so that a file of garbage cannot hold up a login.
const MOST_STRAY_LINES = 1000;
const MOST_REPEATS = 200;
/** A line costs its length, up to LONG_LINE, and a little for being one. */
const MOST_EFFORT = 200_000;
const LONG_LINE = 4000;

/** Splits an env file, or a shell's, into assignments. After a mistake, reading goes on with the next line. */
export function parseEnvSyntax(text: Bytes, reading: Reading = 'env'): (Assignment | Mistake)[] {
  const lines = text.split('\n');
  const statements: (Assignment | Mistake)[] = [];
  const repeats = new Map<Bytes, number>();
  for (let index = 0, strayLines = 0, effort = 0; index < lines.length; index++) {
    const content = lines[index] as Bytes;
    if (content === '' || content[0] === '#') continue;
    const seen = repeats.get(content) ?? 0;
    if (seen === MOST_REPEATS || (strayLines >= MOST_STRAY_LINES && content.indexOf('=') < 1)) continue;
    const line = index + 1;
    const plain = reading === 'env' && PLAIN.exec(content);
    if (plain) {
      const quote = plain[2] !== undefined ? '' : plain[3] !== undefined ? '"' : "'";
      statements.push({
        line,
        lastLine: line,
        name: plain[1] as Bytes,
        raw: plain[2] ?? plain[3] ?? plain[4] ?? '',
        quote,
      });
      continue;
    }
    if (effort > MOST_EFFORT) continue;

    const head = HEAD.exec(content);
    if (head) {
      const statement = readAssignment(lines, index, head, reading);
      statements.push(statement);
      index =
        'name' in statement
          ? statement.lastLine - 1
          : (statement.lastIndex ?? index + continuedLines({ lines, index, rest: content }));
      repeats.set(content, seen + 1);
      if (seen + 1 === MOST_REPEATS) statements.push(tooMany(line, 'copies of this line'));
    } else if (/^[ \t]*(#|$)/.test(content) || strayLines >= MOST_STRAY_LINES) {
      continue;
    } else {
      const found = readDeclaration(content, line);
      if (!found) strayLines++;
      for (const statement of found ?? [stray(content, line)]) statements.push(statement);
    }
    effort += 40 + Math.min(content.length, LONG_LINE);
    if (effort > MOST_EFFORT) statements.push(tooMany(line, 'lines that are more than a plain NAME=value'));
  }
  return statements;
}

function readAssignment(
  lines: readonly Bytes[],
  index: number,
  head: RegExpExecArray,
  reading: Reading,
): Assignment | Mistake {
  const [whole, exported, name = '', plus] = head;
  const line = index + 1;
  const rest = (lines[index] as Bytes).slice(whole.length);
  if (reading === 'shell' && !/^[ \t]*(export[ \t]+)?\w+\+?=$/.test(whole)) return stray('', line);
  const value = readValue({ lines, index, name, rest, isShellLike: Boolean(exported || plus) }, reading);
  if ('cause' in value) return { line, ...value };
  const { lastIndex, ...written } = value;
  return { line, lastLine: lastIndex + 1, name, ...written, ...(plus && { operator: '+=' }) };
}

/** `export NAME` has nothing to do, since everything here is exported. */
function readDeclaration(content: Bytes, line: number): Assignment[] | undefined {
  const [, command, names] = (content.length <= LONG_LINE && DECLARATION.exec(content)) || [];
  if (names === undefined) return undefined;
  const removed = command === 'export' ? [] : names.trim().split(/[ \t]+/);
  return removed.map((name) => ({ line, lastLine: line, name, raw: '', quote: '', operator: 'unset' }));
}

function stray(content: Bytes, line: number): Mistake {
  const isCode = /^[ \t]*(if|then|else|elif|fi|case|esac|for|done|source|eval|alias|\.|\[\[?|:)([ \t]|$)/.test(content);
  return { line, cause: 'not an assignment', remedy: isCode ? 'code belongs in the script' : 'write NAME=value' };
}

function tooMany(line: number, what: string): Mistake {
  return { line, cause: `too many ${what}, so further ones are passed over`, remedy: 'shorten the file' };
}
