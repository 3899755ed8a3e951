// What a profile's line does to its own shell, and how to be rid of that without harm.

import { mentions } from '../../launch/config/words.ts';
import { withoutComment } from '../../shell/shell-text.ts';
import { assignmentsIn, type Command, commandsIn } from './commands.ts';

const OPENS_BLOCK = /(\b(then|else|do)|[{(]|&&|\|\|)$/;
const CLOSES_BLOCK = /^((fi|else|elif|done)\b|[})])/;
const OPENS_FUNCTION = /^\s*(function\s+[\w:.-]+|[\w:.-]+\s*\(\))/;

/** Whether the last of these lines sets `name` only for one command, or only once an alias or a function is called. */
export function leavesShellAlone(lines: readonly string[], name: string): boolean {
  const naming = commandsIn(lines.at(-1) ?? '').filter((command) => isAbout(command, name));
  return isInFunction(lines) || (naming.length > 0 && naming.every(isForAnotherCommand));
}

/** To delete the line could cost other variables, or leave a block empty, which is a syntax error. */
export function howToDrop(lines: readonly string[], index: number, name: string, verb: string): string {
  const code = lines.map((line) => withoutComment(line).trim());
  const [before = '', after = ''] = [code.slice(0, index).findLast(Boolean), code.slice(index + 1).find(Boolean)];
  const commands = commandsIn(code[index] ?? '');
  const assignments = commands.flatMap(assignmentsIn);
  const isContinued = [before, code[index]].some((line) => line?.endsWith('\\'));
  if (isContinued || assignments.some((other) => other.name !== name)) return `take ${name} out of that line`;
  if (commands.length > 1 && !commands.every((command) => isAbout(command, name)))
    return `write "true" in place of that line's command for ${name}`;
  const isAlone = OPENS_BLOCK.test(before) && (CLOSES_BLOCK.test(after) || /[&|]$/.test(before));
  return isAlone ? 'write "true" in place of that line' : `${verb} that line`;
}

function isAbout({ words }: Command, name: string): boolean {
  return words.some((word) => mentions(word, name));
}

function isForAnotherCommand(command: Command): boolean {
  const [first = ''] = command.words;
  return /^(alias|abbr|env|sudo)$/.test(first) || (/^\w+=/.test(first) && assignmentsIn(command).length === 0);
}

/** A function ends at the first line that is indented as its opening line is, and closes something. */
function isInFunction(lines: readonly string[]): boolean {
  const start = lines.findLastIndex((line) => OPENS_FUNCTION.test(line));
  const opening = lines[start];
  if (opening === undefined) return false;
  const end = new RegExp(`^${/^\s*/.exec(opening)?.[0]}(\\}|\\)|end\\b)`);
  const isOneLine = /(\}|\bend)\s*(#.*)?$/.test(opening);
  return start === lines.length - 1 || !(isOneLine || lines.slice(start + 1).some((line) => end.test(line)));
}
