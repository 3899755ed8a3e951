// The lines that setup writes. A file's text holds one character per byte here, so all else in it stays as it is.

import { join } from 'node:path';
import { toBytes, toText } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { decodeText } from '../../launch/config/text.ts';
import { fishQuote } from '../../launch/script/shells/fish.ts';
import { shellQuote } from '../../launch/script/shells/posix.ts';
import { shellFile } from '../../shell/files.ts';
import type { ShellCode } from '../../shell/reader/read.ts';
import type { Command } from '../../shell/reader/tree.ts';
import { programOf, textOf } from '../../shell/reader/words.ts';
import type { Shell } from '../../shell/startup-files.ts';
import { places, shown } from '../../user/places.ts';

/** Later releases know the lines by this. As a comment, it also keeps a carriage return from the shell. */
const MARK = '# added by envshim setup';
const OUR_LINES = new RegExp(`^if [^\\n]* ${MARK}\\r?(\\n|$)`, 'gm');

/** A `#!` line, or a first paragraph of comments. */
const HEADING = /^(#[^\n]*\n)+\r?\n|^(#!|\xef\xbb\xbf)[^\n]*\n/;

export interface HookedFile {
  path: string;
  /** Who reads it. Bash shares ~/.profile with sh. */
  reader: Shell | 'bash or sh';
  /** Whether `ssh HOST COMMAND` reads it, though usually no further than an early `return`. */
  returnsEarly?: boolean;
}

export function hookLine({ reader }: HookedFile, launcher: string): string {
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
export function withHookLines(text: Bytes, file: HookedFile, launcher: string): Bytes {
  const theirs = withoutHookLines(text);
  const lineEnd = theirs.includes('\r\n') ? '\r\n' : '\n';
  const line = toBytes(hookLine(file, launcher)) + lineEnd;
  const code = shellFile(file.path, toText(decodeText(theirs)));
  // What cannot be parsed may hide an `exec`.
  const needsFirst = leavesBeforeHook(file, code) || (code.problem !== undefined && !holdsHook(code));
  const heading = HEADING.exec(theirs)?.[0] ?? '';
  const begun = needsFirst ? heading + line + theirs.slice(heading.length) : theirs;
  if (holdsHook(code)) return begun;
  return begun + (begun === '' || begun.endsWith('\n') ? '' : lineEnd) + line;
}

export function holdsHook(code: ShellCode | undefined): boolean {
  return code?.commands.some(callsHook) ?? false;
}

export function callsHook({ words }: Command): boolean {
  return words.some(({ text }, at) => text === 'hook' && /envshim\W*$/.test(textOf(words[at - 1]?.pieces ?? [])));
}

/** Whether the shell may stop reading before the first hook, or before the end: a profile often has `exec sway`. */
export function leavesBeforeHook({ returnsEarly }: HookedFile, code: ShellCode | undefined): boolean {
  const first = code?.commands.find((command) => {
    const { words, runsIn } = command;
    if (programOf(command) === 'exec' && words.length > 1 && runsIn !== 'subshell') return true;
    return callsHook(command) || (returnsEarly && programOf(command) === 'return' && runsIn === 'shell');
  });
  return first !== undefined && !callsHook(first);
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
