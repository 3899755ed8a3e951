// fish's grammar is small, and no library parses it.

import { fishAssignments } from './fish-assignments.ts';
import { readFishWord, Unreadable } from './fish-word.ts';
import {
  type Block,
  type Branch,
  block,
  branch,
  type Command,
  type SpanOf,
  type Statement,
  type Word,
} from './tree.ts';

const BLANKS = /(?:[ \t\r]|\\\n(?:[ \t]*#.*\n)*|#.*)*/y;
const BETWEEN_STATEMENTS = /(?:[\s;]|\\\n|#.*)*/y;
const KEYWORD =
  /(?:and|or|not|!|time|builtin|command(?![ \t]+-)|if|else|switch|case|for|while|function|begin|end)(?=[\s;&|)<>]|$)/y;
const PIPE = /(?:&|\d?>)?\|(?!\|)/y;
const REDIRECT = /(?:\d*|&)(?:>>?|<)[?&]?/y;
const JOINER = /&&|\|\|/y;

export function readFish(text: string, spanOf: SpanOf): { statements: Statement[]; errorAt: number | undefined } {
  const parser = new FishParser(text, spanOf);
  try {
    const statements = parser.list();
    if (parser.at < text.length) throw new Unreadable();
    return { statements, errorAt: undefined };
  } catch (error) {
    // fish runs nothing of a file that has a syntax error.
    if (error instanceof Unreadable) return { statements: [], errorAt: parser.at };
    throw error;
  }
}

class FishParser {
  at = 0;
  readonly text: string;
  readonly spanOf: SpanOf;

  constructor(text: string, spanOf: SpanOf) {
    this.text = text;
    this.spanOf = spanOf;
  }

  /** Up to a closing bracket, or a keyword that belongs to the block around. */
  list(): Statement[] {
    const statements: Statement[] = [];
    while (!this.isAtEndOfList()) statements.push(this.chain());
    return statements;
  }

  private isAtEndOfList(): boolean {
    this.take(BETWEEN_STATEMENTS);
    return /^\)?$/.test(this.text.charAt(this.at)) || /^(end|else|case)$/.test(this.peek(KEYWORD) ?? '');
  }

  /** A statement that starts with `and` or `or` goes on from the one before it. */
  private chain(): Statement {
    const start = this.at;
    const parts = [this.job()];
    for (let end = this.at; ; end = this.at) {
      const joiner = this.take(JOINER);
      this.take(BETWEEN_STATEMENTS);
      if (!joiner && !/^(and|or)$/.test(this.peek(KEYWORD) ?? '')) {
        this.at = end;
        break;
      }
      parts.push(this.job());
    }
    return this.joined('chain', start, parts);
  }

  /** fish runs a pipeline's built-ins itself, but `cmd | source` and `cmd | read` are beyond reading anyway. */
  private job(): Statement {
    const start = this.at;
    const parts = [this.statement()];
    while (this.take(PIPE)) {
      this.take(BETWEEN_STATEMENTS);
      parts.push(this.statement());
    }
    const job = this.joined('subshell', start, parts);
    return this.take(/&(?![&>|])/y) ? block('subshell', this.spanOf(start, job.end + 1), [branch([job])]) : job;
  }

  private joined(kind: Block['kind'], start: number, parts: Statement[]): Statement {
    const [first] = parts;
    if (first && parts.length === 1) return first;
    const branches = parts.map((part) => branch([part]));
    return block(kind, this.spanOf(start, parts.at(-1)?.end ?? start), branches);
  }

  private statement(): Statement {
    const start = this.at;
    const keyword = this.take(KEYWORD);
    if (!keyword) return this.command();
    this.take(BLANKS);
    const inside = this.inside(keyword);
    if (!inside) {
      const statement = this.statement();
      return { ...statement, ...this.spanOf(start, statement.end) };
    }
    if (this.take(KEYWORD) !== 'end') throw new Unreadable();
    const end = this.at;
    return { ...inside, ...this.spanOf(start, this.arguments().end ?? end) };
  }

  /** Undefined for a keyword that only stands in front of a statement. */
  private inside(keyword: string): Pick<Block, 'kind' | 'name' | 'words' | 'branches'> | undefined {
    if (/^(end|else|case)$/.test(keyword)) throw new Unreadable();
    if (keyword === 'if') return { kind: 'if', words: [], branches: this.ifBranches() };
    if (keyword === 'while') return { kind: 'loop', words: [], branches: [this.tested()] };
    if (keyword === 'begin') return { kind: 'group', words: [], branches: [branch(this.list())] };
    if (!/^(switch|for|function)$/.test(keyword)) return undefined;
    const { words } = this.arguments();
    if (keyword === 'switch') return { kind: 'case', words, branches: this.caseBranches() };
    const [name, branches] = [words[0]?.text, [branch(this.list())]];
    return {
      kind: keyword === 'for' ? 'loop' : 'function',
      name,
      words: words.slice(keyword === 'for' ? 2 : 1),
      branches,
    };
  }

  private tested(): Branch {
    const test = [this.chain()];
    return branch(this.list(), test);
  }

  private ifBranches(): Branch[] {
    const branches = [this.tested()];
    while (this.take(/else\b[ \t]*/y)) branches.push(this.take(/if[ \t]+/y) ? this.tested() : branch(this.list()));
    return branches;
  }

  private caseBranches(): Branch[] {
    const branches: Branch[] = [];
    this.take(BETWEEN_STATEMENTS);
    while (this.take(/case\b/y)) {
      const { words } = this.arguments();
      branches.push(branch(this.list(), [], words));
    }
    return branches;
  }

  private command(): Command {
    const start = this.at;
    const { words, redirects, end } = this.arguments();
    if (end === undefined) throw new Unreadable();
    return { kind: 'command', ...this.spanOf(start, end), redirects, ...fishAssignments(words) };
  }

  private arguments(): Pick<Command, 'words' | 'redirects'> & { end: number | undefined } {
    const words: Word[] = [];
    const redirects: Command['redirects'] = [];
    for (let end: number | undefined; ; end = this.at) {
      this.take(BLANKS);
      const operator = this.peek(PIPE) ? undefined : this.take(REDIRECT);
      if (operator) this.take(BLANKS);
      const word = this.peek(PIPE) ? undefined : readFishWord(this);
      if (!word) return { words, redirects, end };
      if (operator) redirects.push({ operator, target: word });
      else words.push(word);
    }
  }

  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  take(pattern: RegExp): string | undefined {
    const found = this.peek(pattern);
    this.at += found?.length ?? 0;
    return found;
  }
}
