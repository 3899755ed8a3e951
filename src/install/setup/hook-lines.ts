// The lines that setup writes. A file's text holds one character per byte here, so all else in it stays as it is.

import { join } from 'node:path';
import { toBytes, toText } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { fishQuote } from '../../launch/script/shells/fish.ts';
import { shellQuote } from '../../launch/script/shells/posix.ts';
import { holdsHook, leavesBeforeHook, type StartupFile } from '../../shell/startup-files.ts';
import { places, shown } from '../../user/places.ts';

/** Later releases know the lines by this. As a comment, it also keeps a carriage return from the shell. */
const MARK = '# added by envshim setup';
const OUR_LINES = new RegExp(`^if [^\\n]* ${MARK}\\r?(\\n|$)`, 'gm');

/** A `#!` line, or a first paragraph of comments. */
const HEADING = /^(#[^\n]*\n)+\r?\n|^(#!|\xef\xbb\xbf)[^\n]*\n/;

export function hookLine({ reader }: StartupFile, launcher: string): string {
  if (reader === 'fish') {
    const path = spell(launcher, fishQuote);
    return `if test -x ${path}; ${path} hook fish | source; end ${MARK}`;
  }
  const path = spell(launcher, shellQuote);
  const shell = reader === 'bash or sh' ? '"${BASH_VERSION:+ba}sh"' : reader;
  return `if [ -x ${path} ]; then eval "$(${path} hook ${shell})"; fi ${MARK}`;
}

/** From the home, so that a startup file in a dotfiles repository serves every account. */
function spell(path: string, quote: (text: string) => string): string {
  const short = shown(path);
  return short === path ? quote(path) : `~/${quote(short.slice('~/'.length))}`;
}

/** At the end the hook has the last word. A hook that the user wrote stands in for that line. */
export function withHookLines(text: Bytes, file: StartupFile, launcher: string): Bytes {
  const theirs = withoutHookLines(text);
  const lineEnd = theirs.includes('\r\n') ? '\r\n' : '\n';
  const line = toBytes(hookLine(file, launcher)) + lineEnd;
  const needsFirst = leavesBeforeHook(file, theirs);
  const heading = HEADING.exec(theirs)?.[0] ?? '';
  const begun = needsFirst ? heading + line + theirs.slice(heading.length) : theirs;
  if (holdsHook(theirs)) return begun;
  return begun + (begun === '' || begun.endsWith('\n') ? '' : lineEnd) + line;
}

export function withoutHookLines(text: Bytes): Bytes {
  return text.replace(OUR_LINES, '');
}

export function hasHookLines(text: Bytes): boolean {
  return withoutHookLines(text) !== text;
}

/** The launchers that our lines in this text run. */
export function launchersIn(text: Bytes): string[] {
  return (text.match(OUR_LINES) ?? []).map((line) => {
    const [, tilde, word = ''] = /-x (~\/)?'(.*?)'(?: \]; then eval |; (?:~\/)?')/.exec(line) ?? [];
    const path = toText(line.startsWith('if test') ? word.replace(/\\(.)/g, '$1') : word.replaceAll("'\\''", "'"));
    return tilde ? join(places().home, path) : path;
  });
}
