// unbash's tree as ours.

import * as unbash from 'unbash';
import { assignmentsOf, type Operand } from './bourne-assignments.ts';
import {
  block,
  branch,
  type Command,
  type Piece,
  type Redirect,
  type Span,
  type SpanOf,
  type Statement,
  type Word,
} from './tree.ts';
import { literalOf } from './words.ts';

/** These only choose how the next word is looked up. */
const IN_FRONT = new Set(['builtin', 'command', 'noglob', 'nocorrect']);

type Node = unbash.Statement['command'] | unbash.CompoundList;

export interface BourneReading {
  statements: Statement[];
  /** Where the first error is. The statements end before the one that holds it. */
  errorAt: number | undefined;
}

/** `code` stands at `offset` in the text that `spanOf` knows. */
export function readBourne(code: string, spanOf: SpanOf, isZsh: boolean, offset = 0): BourneReading {
  const { commands, errors = [] } = unbash.parse(code);
  const errorAt = errors.length > 0 ? Math.min(...errors.slice(0, 100).map(({ pos }) => pos)) : undefined;
  // A shell runs nothing of the line that has the error.
  const limit = errorAt === undefined ? Infinity : code.lastIndexOf('\n', errorAt - 1);
  const broken = commands.findIndex(({ pos, end }) => end <= pos || end > limit);
  const converter = new Converter(({ pos, end }) => spanOf(pos + offset, end + offset), isZsh);
  return {
    statements: converter.list(broken < 0 ? commands : commands.slice(0, broken)),
    errorAt: errorAt === undefined ? undefined : errorAt + offset,
  };
}

class Converter {
  private readonly span: (node: { pos: number; end: number }) => Span;
  private readonly isZsh: boolean;

  constructor(span: Converter['span'], isZsh: boolean) {
    this.span = span;
    this.isZsh = isZsh;
  }

  list(statements: readonly unbash.Statement[]): Statement[] {
    return statements.map((each) =>
      each.background
        ? block('subshell', this.span(each), [branch([this.statement(each.command)])])
        : this.statement(each.command),
    );
  }

  private statement(node: Node): Statement {
    const span = this.span(node);
    const body = ({ commands }: unbash.CompoundList): Statement[] => this.list(commands);
    const words = (list: readonly unbash.Word[] = []): Word[] => list.map((word) => this.word(word));
    switch (node.type) {
      case 'Command':
        return this.command(node);
      case 'TestCommand':
      case 'ArithmeticCommand':
        return this.test(node);
      case 'Redirected':
        return {
          ...this.statement(node.command),
          ...span,
          redirects: node.redirects.flatMap((each) => this.redirect(each)),
        };
      case 'AndOr':
      case 'Pipeline': {
        const [only, ...others] = node.commands.map((each) => this.statement(each));
        if (only && others.length === 0) return { ...only, ...span };
        const branches = [only ?? [], ...others].flat().map((part) => branch([part]));
        return block(node.type === 'AndOr' ? 'chain' : 'subshell', span, branches);
      }
      case 'If': {
        const tested = [node, ...node.elif].map(({ clause, then }) => branch(body(then), body(clause)));
        return block('if', span, node.else ? [...tested, branch(body(node.else))] : tested);
      }
      case 'Case': {
        const branches = node.items.map((item) => branch(body(item.body), [], words(item.pattern)));
        return block('case', span, branches, words([node.word]));
      }
      case 'For':
      case 'Select':
        return { ...block('loop', span, [branch(body(node.body))], words(node.wordlist)), name: node.name.value };
      case 'While':
        return block('loop', span, [branch(body(node.body), body(node.clause))]);
      case 'ArithmeticFor': {
        const head = this.span({ pos: node.pos, end: node.body.pos });
        return block(
          'loop',
          span,
          [branch(body(node.body))],
          [{ ...head, pieces: [{ kind: 'unknown', text: head.text }] }],
        );
      }
      case 'Function':
        return { ...block('function', span, [branch([this.statement(node.body)])]), name: node.name.value };
      case 'BraceGroup':
      case 'Subshell':
        return block(node.type === 'Subshell' ? 'subshell' : 'group', span, [branch(body(node.body))]);
      default:
        return block('unknown', span);
    }
  }

  private command(node: unbash.Command): Command {
    const prefix = node.prefix.flatMap((each) => (each.type === 'Assignment' ? this.operand(each) : []));
    const operands = [node.name ?? [], node.args].flat().map((each) => this.operand(each, true));
    while (IN_FRONT.has(literalOf(operands[0]?.word) ?? '') && /^[^-]/.test(operands[1]?.word.text ?? ''))
      operands.shift();
    return {
      kind: 'command',
      ...this.span(node),
      words: operands.map(({ word }) => word),
      assignments: assignmentsOf(prefix, operands, this.isZsh),
      redirects: node.redirects.flatMap((each) => this.redirect(each)),
    };
  }

  private test(node: unbash.TestCommand | unbash.ArithmeticCommand): Command {
    const span = this.span(node);
    const sign = (text: string): Word => ({ ...span, text, pieces: [{ kind: 'text', text }] });
    const words: Word[] = [sign(span.text.slice(0, 2))];
    const visit = (child: unbash.SyntaxNode): void => {
      if (child.type === 'Word') words.push(this.word(child));
      else if (child.type === 'TestBinary')
        words.push(this.word(child.left), sign(child.operator), this.word(child.right));
      else {
        if (child.type === 'TestUnary') words.push(sign(child.operator));
        unbash.forEachChild(child, visit);
      }
    };
    if (node.type === 'TestCommand') visit(node.expression);
    else words.push({ ...span, pieces: [{ kind: 'unknown', text: node.body }] });
    return { kind: 'command', ...span, words, assignments: [], redirects: [] };
  }

  private redirect(node: unbash.Redirection): Redirect[] {
    const { operator } = node;
    if (node.type !== 'HereDoc') return node.target ? [{ operator, target: this.word(node.target) }] : [];
    const { parts, text } = node.body;
    const pieces = parts?.flatMap((part) => this.pieces(part, true)) ?? [{ kind: 'text' as const, text }];
    return [{ operator, target: { ...this.span(node.body), pieces } }];
  }

  private operand(node: unbash.CommandArgument, isArgument = false): Operand {
    if (node.type === 'Word') return { word: this.word(node) };
    const { name, append = false, index, value: written } = node;
    const isList = written.type === 'ArrayValue';
    const value = isList ? written.elements.map((each) => this.word(each)) : [this.word(written, true)];
    // bash expands braces in an argument of `export`, and not in a plain assignment.
    if (isArgument && !isList && !this.isZsh && written.parts?.some(({ type }) => type === 'BraceExpansion'))
      value[0]?.pieces.splice(0, Infinity, { kind: 'unknown', text: written.text });
    const head: Piece = { kind: 'text', text: `${name}${append ? '+' : ''}=` };
    const word = { ...this.span(node), pieces: [head, ...value.flatMap(({ pieces }) => pieces)] };
    return { word, assigned: { name, appends: append, value: index ? [] : value, isList } };
  }

  private word(node: unbash.Word, isValue = false): Word {
    return { ...this.span(node), pieces: this.piecesOfWord(node, false, isValue) };
  }

  /** A `~` is the home at the start of a word, and in an assignment's value also after a colon. */
  private piecesOfWord(node: unbash.Word, isQuoted: boolean, isValue: boolean): Piece[] {
    const { pos, end, text, value } = node;
    const parts = node.parts ?? [{ type: 'Literal' as const, pos, end, text, value }];
    return parts.flatMap((part, index): Piece[] => {
      const isPattern = part.type === 'Glob' || part.type === 'BraceExpansion';
      if (isPattern && isValue && !/["'$`\\]/.test(part.text)) return [{ kind: 'text', text: part.text }];
      if (part.type !== 'Literal' || isQuoted || !part.text.includes('~')) return this.pieces(part, isQuoted, isValue);
      const isLast = index === parts.length - 1;
      const joined = part.text.replace(/\\\n|(\\.)/gs, '$1');
      const entries = isValue ? joined.split(/(?<=(?<!\\)(?:\\\\)*:)/) : [joined];
      return entries.flatMap((entry, at): Piece[] => {
        const [, user, end] = (index === 0 || at > 0 ? /^~([\w.+-]*)([/:]|$)/.exec(entry) : undefined) ?? [];
        const text = entry.replace(/\\(.)/gs, '$1');
        if (user === undefined || (!end && !isLast)) return [{ kind: 'text', text }];
        const tilde: Piece = { kind: user ? 'unknown' : 'home', text: `~${user}` };
        return [tilde, { kind: 'text', text: text.slice(tilde.text.length) }];
      });
    });
  }

  private pieces(part: unbash.WordPart, isQuoted: boolean, isValue = false): Piece[] {
    const { text } = part;
    switch (part.type) {
      case 'Literal':
      case 'SingleQuoted':
      case 'AnsiCQuoted':
        return [{ kind: 'text', text: part.value }];
      case 'DoubleQuoted':
      case 'LocaleString':
        return part.parts.flatMap((inner) => this.pieces(inner, true));
      case 'Glob':
      case 'BraceExpansion':
      case 'ExtendedGlob':
        return [{ kind: /["'$`]/.test(text) ? 'unknown' : 'pattern', text }];
      case 'SimpleExpansion':
        return [
          /^\$[A-Za-z_]/.test(text)
            ? { kind: 'variable', text, name: text.slice(1), isQuoted }
            : { kind: 'unknown', text },
        ];
      case 'ParameterExpansion':
        return [this.parameter(part, isQuoted, isValue)];
      case 'CommandExpansion':
      case 'ProcessSubstitution': {
        // With escaped backticks, positions count in another text.
        const { script } = part;
        return [
          script && !script.source
            ? { kind: 'command', text, body: this.list(script.commands) }
            : { kind: 'unknown', text },
        ];
      }
      default:
        return [{ kind: 'unknown', text }];
    }
  }

  private parameter(part: unbash.ParameterExpansionPart, isQuoted: boolean, isValue: boolean): Piece {
    const { text, parameter: name, operation } = part;
    if (!/^[A-Za-z_]\w*$/.test(name) || part.prefix || part.index) return { kind: 'unknown', text };
    if (!operation) return { kind: 'variable', text, name, isQuoted };
    if (operation.type !== 'Default' || operation.operator.endsWith('?')) return { kind: 'unknown', text };
    const other = this.piecesOfWord(operation.operand, isQuoted, isValue);
    return { kind: 'variable', text, name, isQuoted, operator: operation.operator, other };
  }
}
