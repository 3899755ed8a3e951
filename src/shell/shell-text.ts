// What can be told about shell code by reading it. Nothing here runs it.

import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { toText } from '../hosts/node/bytes.ts';
import { expand } from '../launch/config/expand.ts';
import { decodeText } from '../launch/config/text.ts';
import { FILE_LIMIT } from '../launch/config/text-file.ts';
import { splitWords, withoutCommentLines } from '../launch/config/words.ts';
import { matching, realPath } from '../user/paths.ts';
import { places } from '../user/places.ts';

const MOST_FILES = 300;
const WORD = String.raw`(?:"[^"\n]*"|'[^'\n]*'|[^\s;&|)"'])+`;
const SOURCING = String.raw`(?:^|[;&|({]|\b(?:then|do|else|and|or)\b)[ \t]*\\?(?:\.|source)[ \t]+(?<sourced>${WORD})`;
const LOOP = String.raw`\bfor[ \t]+(?<counter>\w+)[ \t]+in[ \t]+(?<words>[^;\n]+)`;
const ASSIGNMENT = String.raw`\b(?<variable>\w+)=(?<value>${WORD})`;
const STATEMENTS = new RegExp([SOURCING, LOOP, ASSIGNMENT].join('|'), 'gm');

export interface TextFile {
  path: string;
  text: string;
}

export interface Line {
  file: string;
  line: number;
  /** From where the statement about the variable begins. */
  text: string;
  /** It is an assignment that no `export`, `echo` or other command stands in front of. */
  isBare?: boolean;
}

/** Those of `paths` that can be read, each followed by what it sources. */
export function withSourced(paths: readonly string[]): TextFile[] {
  const found = new Map<string, TextFile>();
  const visit = (path: string): void => {
    const file = found.size < MOST_FILES && !found.has(realPath(path)) ? readText(path) : undefined;
    if (!file) return;
    found.set(realPath(path), file);
    sourcedBy(file).forEach(visit);
  };
  paths.forEach(visit);
  return [...found.values()];
}

/** The lines that assign, export or unset the variable, in sh's syntax or fish's. */
export function linesSetting(name: string, { path, text }: TextFile): Line[] {
  const word = name.replaceAll('.', '\\.');
  const forms = [
    String.raw`\b(export|unset|set|SETUVAR)( +[-\w]+)* +${word}(?![\w.-])`,
    String.raw`(?<![\w$-])${word}\+?=`,
    String.raw`\$\{${word}:?=`,
    ...(name === 'PATH' ? [String.raw`\bfish_add_path\b`, String.raw`\bpath\+?=\(`] : []),
  ];
  const statement = new RegExp(forms.join('|'));
  return text.split('\n').flatMap((content, index) => {
    const at = withoutComment(content).search(statement);
    const isFishQuery = /^set +(-\w*q|--query)/.test(content.slice(at));
    if (at < 0 || isFishQuery) return [];
    const isBare =
      /(^|[;&|{)]|\b(then|do|else))\s*$/.test(content.slice(0, at)) && !/^(export|unset) /.test(content.slice(at));
    return { file: path, line: index + 1, text: content.slice(at).trim(), isBare };
  });
}

export function withoutComment(line: string): string {
  return line.replace(/(^|\s)#.*/, '');
}

/** Undefined for anything but a readable file of a sensible size. */
export function readText(path: string): TextFile | undefined {
  try {
    const info = statSync(path);
    if (!info.isFile() || info.size > FILE_LIMIT) return undefined;
    return { path, text: toText(decodeText(readFileSync(path, 'latin1'))) };
  } catch {
    return undefined;
  }
}

/** Follows plain variables and loops, as in `for f in ~/.bashrc.d/*; do . "$f"; done`. */
function sourcedBy({ text }: TextFile): string[] {
  const { home } = places();
  const variables = new Map<string, string>();
  const loops = new Map<string, string[]>();
  const scope = { home, lookUp: (name: string) => variables.get(name) ?? process.env[name] };
  const expandWords = (words: string): string[] =>
    splitWords(words).flatMap((raw) => expand({ raw, quote: '' }, scope)?.value ?? []);

  const sourced: string[] = [];
  for (const { groups = {} } of withoutCommentLines(text).matchAll(STATEMENTS)) {
    const { counter, words = '', variable, value = '', sourced: word = '' } = groups;
    if (counter) loops.set(counter, expandWords(words));
    else if (variable) variables.set(variable, expandWords(value)[0] ?? '');
    else sourced.push(...(loops.get(word.replace(/["${}]/g, '')) ?? expandWords(word)));
  }
  return sourced.flatMap((path) => matching(resolve(home, path)));
}

/** The text without quotes, and with the home's path for its usual spellings. */
export function withHomeSpelledOut(text: string): string {
  return text.replace(/["']/g, '').replace(/\$HOME\b|\$\{HOME\}|~(?=\/)/g, () => places().home);
}
