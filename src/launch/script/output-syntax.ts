// What single lines of a script's output look like. In the text that these take, every line ends in `\n`.
import { type Environment, isVariableName } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';

/** Profiles set titles and colours without ending the line. */
const ESCAPES = String.raw`(?:\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]P_^][^\x07\x1b\n]*(?:\x07|\x1b\\)|[ -/]*[0-~])[\x0f\r]*)`;
const LEADING_ESCAPES = new RegExp(`^${ESCAPES}+`);
const NAME = String.raw`[A-Za-z_][\w.-]*`;
const MOST_VAIN_SEARCHES = 4;

/** Finds the line end before the next line that is neither blank nor a comment. */
export const NEXT_TEXT = new RegExp(String.raw`\n(?!${ESCAPES}*[ \t\r]*[#\n])`, 'g');

/** Finds the line end before the next line that looks like a record. An inherited name may be of any form. */
export function nextRecordPattern(base: Environment): RegExp {
  const oddNames = base.names().filter((name) => !isVariableName(name));
  const names = [NAME, ...oddNames.map((name) => name.replace(/\W/g, '\\$&'))].join('|');
  return new RegExp(String.raw`\n${ESCAPES}*(?:(?:${names})=|BASH_FUNC_[^=\n]*=\(\)|unset(?: +${NAME})+ *\n)`, 'g');
}

export function withoutEscapes(line: Bytes): Bytes {
  return line.startsWith('\x1b') ? line.replace(LEADING_ESCAPES, '') : line;
}

export function isBlankOrComment(line: Bytes): boolean {
  return line === '' || /^[ \t\r]*(#|$)/.test(line);
}

/** As `ssh-agent` and `brew shellenv` print it. */
export function isShellCode(line: Bytes): boolean {
  return /^[ \t]*(export|declare -x|setenv|set -g?x) /.test(line);
}

export function unsetNames(line: Bytes): Bytes[] | undefined {
  if (!line.startsWith('unset ')) return undefined;
  const names = line.split(' ').slice(1).filter(Boolean);
  return names.length > 0 && names.every(isVariableName) ? names : undefined;
}

/** bash reformats an exported function so that it ends at a brace in the first column, here-documents aside. */
export function endOfFunction(text: Bytes, start: number): number {
  const landmark = /\n\}|[^<]<<-?['"]?([A-Za-z_]\w*)/g;
  landmark.lastIndex = start;
  // A `<<` that opens no here-document costs a search to the end, so there is a limit to how often we are fooled.
  let searchesLeft = MOST_VAIN_SEARCHES;
  for (let match = landmark.exec(text); match; match = landmark.exec(text)) {
    if (match[1] === undefined) return text.indexOf('\n', landmark.lastIndex);
    const end = searchesLeft > 0 ? text.indexOf(`\n${match[1]}\n`, landmark.lastIndex) : -1;
    if (end < 0) searchesLeft--;
    else landmark.lastIndex = end + 1;
  }
  return text.length - 1;
}
