// zsh is read as bash. A line that bash's parser stumbles over is masked, at the same length, so that the rest can be read.

import { type BourneReading, readBourne } from './bourne.ts';
import { block, branch, type SpanOf, type Statement } from './tree.ts';

/** Each costs a pass over the file. */
const MOST_MASKED_LINES = 40;
const GLOB_QUALIFIER = /(?<=[^\s=$<>(&|;])\(([^\s()'"|]+)\)(?=[\s;)]|$)/g;
const SHORT_LOOP = /^(\s*for\s+(\w+)\s+)(in\s[^;]*;|\(.*?\)(?=[\s;]);?)\s*(?!do\b|\{\s*$)(\S.*)$/;

/** What keeps the blocks paired in place of a line. The first that fits counts. */
const STAND_INS: [RegExp, string][] = [
  [/^\s*if\b.*\bthen\s*(#.*)?$/, 'if :;then'],
  [/^\s*elif\b.*\bthen\s*(#.*)?$/, 'elif :;then'],
  [/^\s*(for|while)\b.*\bdo\s*(#.*)?$/, 'until :;do'],
  [/^\s*\}.*\{\s*(#.*)?$/, ':'],
  [/\{\s*(#.*)?$/, '{'],
  [/^\s*\}/, '}'],
  [/^/, ':'],
];

export function readZsh(text: string, spanOf: SpanOf): BourneReading {
  const masked = new Set<number>();
  let code = text;
  for (let round = 0; ; round++) {
    const reading = readBourne(code, spanOf, true);
    const { errorAt } = reading;
    const start = code.lastIndexOf('\n', (errorAt ?? 0) - 1) + 1;
    const { line } = spanOf(start, start);
    if (errorAt === undefined || round === MOST_MASKED_LINES || masked.has(line))
      return { errorAt, statements: unmask(reading.statements, masked, text, spanOf) };

    const written = lineAt(code, start);
    let readable = asPatterns(written);
    if (readable === written) {
      masked.add(line);
      readable = (STAND_INS.find(([pattern]) => pattern.test(written))?.[1] ?? '').padEnd(written.length);
    }
    code = code.slice(0, start) + readable.slice(0, written.length) + code.slice(start + written.length);
  }
}

function unmask(statements: Statement[], masked: ReadonlySet<number>, text: string, spanOf: SpanOf): Statement[] {
  if (masked.size === 0) return statements;
  return statements.map((statement) => {
    const { start, line } = statement;
    if (statement.kind === 'command') {
      if (!masked.has(line)) return statement;
      const written = lineAt(text, start);
      return shortLoop(written, start, spanOf) ?? block('unknown', spanOf(start, start + written.length));
    }
    const branches = statement.branches.map((each) => ({
      ...each,
      test: unmask(each.test, masked, text, spanOf),
      body: unmask(each.body, masked, text, spanOf),
    }));
    const isUnknown = masked.has(line) || masked.has(statement.lastLine);
    return { ...statement, branches, kind: isUnknown ? 'unknown' : statement.kind };
  });
}

/** `for file in *.zsh; source $file` and `for file (*.zsh) source $file`. */
function shortLoop(written: string, start: number, spanOf: SpanOf): Statement | undefined {
  const [, head, name, list = '', body = ''] = SHORT_LOOP.exec(written) ?? [];
  if (head === undefined) return undefined;
  const words = asPatterns(list.replace(/^in|^\((.*)\);?$/, (_, inner) => (inner ? ` ${inner}` : '  ')));
  const [listed] = readBourne(`: ${words}`, spanOf, true, start + head.length - 2).statements;
  const inner = readBourne(body, spanOf, true, start + written.length - body.length);
  if (listed?.kind !== 'command' || inner.errorAt !== undefined) return undefined;
  const span = spanOf(start, start + written.length);
  return { ...block('loop', span, [branch(inner.statements)], listed.words.slice(1)), name };
}

/** A qualifier such as `(N)` becomes the pattern `[-]`, which bash can parse. */
function asPatterns(line: string): string {
  return line.replace(GLOB_QUALIFIER, (whole) => `[${'-'.repeat(whole.length - 2)}]`);
}

function lineAt(text: string, start: number): string {
  const end = text.indexOf('\n', start);
  return text.slice(start, end < 0 ? undefined : end);
}
