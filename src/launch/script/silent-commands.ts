// `export T="$(pass show x)"` hides the command's status from every shell, and a second run would ask for the password
// again. So the text has to tell a command that gave nothing from a value that was emptied on purpose.

import { type Environment, isIdentifier } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import type { Bytes } from '../base/system.ts';
import { isListName } from '../base/values.ts';
import type { Configuration } from '../config/configuration.ts';
import { decodeText } from '../config/text.ts';
import { FILE_LIMIT } from '../config/text-file.ts';
import { withoutCommentLines } from '../config/words.ts';
import type { Context } from '../report/context.ts';
import { listSome, type Problem } from '../report/problem.ts';

/** Stands for a command substitution. */
const COMMAND = '\0';
const MOST_SOURCED = 32;
const MOST_STEPS = 3;
const LONGEST_LINE = 2000;

/** Whether `value` is empty, or is `last` with a hole in it. Only then is it worth reading the text. */
export function mayHaveLost(name: Bytes, value: Bytes | null, last: Bytes | null | undefined): boolean {
  if (value === null || !last || value.length >= last.length) return false;
  if (value === '') return true;
  if (isListName(name)) return false;
  let same = 0;
  while (value[same] === last[same]) same++;
  return last.endsWith(value.slice(same));
}

/** Those of `names` that have their value in `result` because a command gave nothing. */
export function leftBySilentCommands(
  context: Context,
  configuration: Configuration,
  result: Environment,
  names: readonly Bytes[],
): Bytes[] {
  if (names.length === 0) return [];
  const lines = codeOf(context, configuration, result).split('\n');
  // Where no line accounts for an empty value, it came from an `eval`, a `read` or another language.
  return names.filter((name) => isIdentifier(name) && (isFromCommand(name, lines, result) ?? result.get(name) === ''));
}

export function keptLastValues({ script }: Configuration, names: readonly Bytes[]): Problem {
  return {
    file: script?.path ?? '',
    cause: `a command gave nothing for ${listSome(names)}`,
    starting: `with the last good ${names.length > 1 ? 'values' : 'value'}`,
    remedy: 'once that command works, run "envshim reload"',
  };
}

/** Undefined if no line could have given the value. A line at the margin always runs, and so ends those before it. */
function isFromCommand(name: Bytes, lines: readonly Bytes[], result: Environment, steps = 0): boolean | undefined {
  const value = result.get(name) ?? '';
  const assignment = new RegExp(`(?:^|[^\\w$-])${name}=|\\bset(?: +-[-\\w]+)* +${name}(?: +|$|(?=;))`, 'g');
  let verdict: boolean | undefined;
  for (const line of lines.filter((each) => each.includes(name))) {
    for (const { 0: lead, index } of line.slice(0, LONGEST_LINE).matchAll(assignment)) {
      const word = firstWord(line.slice(index + lead.length, LONGEST_LINE));
      if (word === undefined) continue;
      const isSilent = (other: Bytes): boolean =>
        other !== name && steps < MOST_STEPS && isFromCommand(other, lines, result, steps + 1) === true;
      const hasCommand = word.includes(COMMAND) || referencesIn(word).some(isSilent);
      if (expanded(word, result) !== value && !(hasCommand && value === '')) continue;
      const alwaysRuns = /^(export)?$/.test(line.slice(0, index));
      verdict = hasCommand || (!alwaysRuns && verdict === true);
    }
  }
  return verdict;
}

/** With a mark for each command. Undefined where more is added to it, as in `print("T=" + token)`. */
function firstWord(text: Bytes): Bytes | undefined {
  const shorter = text.replace(/\$?\([^()]*\)|`[^`]*`/g, COMMAND);
  if (shorter !== text) return firstWord(shorter);
  const rest = text.replace(/"?\$\(.*/, COMMAND);
  const word = /^(?:"[^"]*"|'[^']*'|[^\s;&|'"])*/.exec(rest)?.[0] ?? '';
  return /^["'] *[^\s);#]/.test(rest.slice(word.length)) ? undefined : word;
}

function referencesIn(word: Bytes): Bytes[] {
  return [...word.matchAll(/\$\{?([A-Za-z_]\w*)/g)].map(([, name = '']) => name);
}

/** The word's value if its commands give nothing. */
function expanded(word: Bytes, environment: Environment): Bytes {
  return word
    .replaceAll(COMMAND, '')
    .replace(/\$(\w+)|\$\{(\w+)[^}]*\}|["']/g, (_, bare, braced) => environment.get(bare ?? braced ?? '') ?? '');
}

/** The watched files, and then the script, with each file that it sources by a plain path in its place. */
function codeOf(context: Context, { script, watched }: Configuration, result: Environment): Bytes {
  const seen = new Set<Bytes>();
  const withSourced = (text: Bytes): Bytes =>
    withoutCommentLines(text).replace(/(?:^|[ \t;&|])(?:\.|source) +([^\s;&|]+)/gm, (command, word: Bytes) => {
      const path = expanded(word.replace(/^~/, context.directories.home ?? '~'), result);
      if (seen.has(path) || seen.size >= MOST_SOURCED) return command;
      seen.add(path);
      const file = context.system.files.read(path, FILE_LIMIT);
      return failed(file) ? command : `\n${withSourced(decodeText(file.bytes))}\n`;
    });
  return withSourced([...watched, script?.text].join('\n'));
}
