// Shell text as a list of simple commands. It is a rough reading, so a check confirms it against the load's result.

export interface Command {
  line: number;
  /** As written, with their quotes, and without the keywords in front. */
  words: string[];
}

export interface Assignment {
  line: number;
  name: string;
  /** As written. */
  value: string;
  /** Nothing in its own command exports or prints it. */
  isBare: boolean;
}

const KEYWORDS = new Set(['if', 'then', 'elif', 'else', 'while', 'until', 'do', '!', '{', 'and', 'or', 'not']);
const ASSIGNMENT = /^(["']?)([A-Za-z_]\w*)\+?=(.*)$/s;
const PASSES_ON = /^(export|declare|typeset|readonly|local|echo|print)$/;

const SUBSTITUTION = String.raw`\$\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\$\{(?:[^{}]|\{[^{}]*\})*\}|\x60[^\x60]*\x60`;
const QUOTED = String.raw`'[^']*'|"(?:\\.|${SUBSTITUTION}|[^"\\$\x60]|\$(?![({]))*"`;
const WORD = String.raw`(?:\\.|${QUOTED}|${SUBSTITUTION}|(?<==)\([^()]*\)|[^\s;&|()<])+`;
const HERE_DOCUMENT = String.raw`(?<!<)<<-?[ \t]*(?<quote>["'\\]?)(?<end>\w+)[^\n]*\n(?<body>.*?)^\t*\k<end>$`;
const TOKEN = new RegExp(String.raw`#[^\n]*|\\\n|${HERE_DOCUMENT}|(?<word>${WORD})|(?<separator>[\n;&|()])`, 'gms');
const PIECE = new RegExp(String.raw`\\.|\$\w+|${SUBSTITUTION}|.`, 'gs');

export function commandsIn(text: string): Command[] {
  const commands: Command[] = [];
  let current: Command | undefined;
  let line = 1;
  for (const { 0: token, groups: { word, separator, body, quote } = {} } of text.matchAll(TOKEN)) {
    if (separator) current = undefined;
    else if (body) commands.push(...asEchoes(body, quote ? "'" : '"', line + 1));
    else if (word && current) current.words.push(word);
    else if (word && !KEYWORDS.has(word)) {
      current = { line, words: [word] };
      commands.push(current);
    }
    line += token.split('\n').length - 1;
  }
  return commands;
}

export function assignmentsIn({ line, words }: Command): Assignment[] {
  const [first = '', ...rest] = words;
  if (first === 'set') return fishAssignment(line, rest);
  const isBare = words.every((word) => /^\w+\+?=/.test(word));
  if (!isBare && !PASSES_ON.test(first)) return [];
  return words.flatMap((word) => {
    const [, quote, name, value] = ASSIGNMENT.exec(word) ?? [];
    return name ? { line, name, value: `${quote}${value}`, isBare } : [];
  });
}

/** A word's characters without their quotes, and in between them what the shell expands. */
export function piecesOf(word: string): { text: string; isExpanded: boolean }[] {
  let quote = '';
  return (word.match(PIECE) ?? []).flatMap((piece) => {
    if (piece === quote || (!quote && (piece === '"' || piece === "'"))) {
      quote = quote ? '' : piece;
      return [];
    }
    if (quote === "'") return { text: piece, isExpanded: false };
    return { text: piece.replace(/^\\/, ''), isExpanded: /^[$`]./s.test(piece) || (!quote && piece === '~') };
  });
}

function asEchoes(body: string, quote: string, firstLine: number): Command[] {
  return body.split('\n').map((text, index) => ({ line: firstLine + index, words: ['echo', quote + text + quote] }));
}

function fishAssignment(line: number, words: readonly string[]): Assignment[] {
  const flags = words.filter((word) => word.startsWith('-'));
  const [name, ...values] = words.slice(flags.length);
  if (!name || values.length === 0 || !flags.every((flag) => /^-([glxU]+|-global|-export)$/.test(flag))) return [];
  return [{ line, name, value: values.join(' '), isBare: flags.every((flag) => /^-([gl]|-global)$/.test(flag)) }];
}
