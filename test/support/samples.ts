import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { shellQuote } from '../../src/launch/script/shells/posix.ts';

/** Each shell's first line, and the program that it needs. */
export const BOURNE_SHELLS = {
  dash: '#!/usr/bin/env dash',
  bash: '#!/bin/bash',
  zsh: '#!/usr/bin/env zsh -s',
  busybox: '#!/usr/bin/env -S busybox ash',
};

export const AWKWARD = {
  SPACES: ' two  words ',
  QUOTES: `it's "q" $HOME \`id\` \\n`,
  COLOUR: '#ff0000',
  BREAKS: 'voilà\nFAKE=record\n',
  EMPTY: '',
};

export function exporting(variables) {
  return Object.entries(variables)
    .map(([name, value]) => `export ${name}=${shellQuote(value)}`)
    .join('\n');
}

/** A script that sets these variables, and then does `more`. */
export function printing(box, variables, more = '') {
  box.script(`${exporting(variables)}\nprintenv\n${more}`);
}

/** One text as different editors save it. */
export function savedForms(text) {
  const utf16 = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  return {
    'byte-order mark': `\ufeff${text}`,
    CRLF: text.replaceAll('\n', '\r\n'),
    'no last newline': text.trimEnd(),
    'UTF-16LE': utf16,
    'UTF-16BE': Buffer.from(utf16).swap16(),
  };
}

export function manifest(box, text) {
  return box.write('dotfiles/manifest.yaml', `version: 1\n${text}`);
}

/** Every name, byte and mode under a folder, less envshim's own history. */
export function snapshot(folder, found = {}, prefix = '') {
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    const entry = lstatSync(path);
    if (prefix + name === '.local/state') continue;
    found[prefix + name] = [
      entry.mode.toString(8),
      entry.isSymbolicLink() ? readlinkSync(path) : entry.isFile() ? readFileSync(path, 'latin1') : '',
    ];
    if (entry.isDirectory()) snapshot(path, found, `${prefix}${name}/`);
  }
  return found;
}

/** A script, and the value of FROM_SCRIPT that it leads to. */
export const GOOD_AND_BROKEN = {
  'a good script': { script: '# envshim: exports once\necho chatter\nexport FROM_SCRIPT=yes', value: 'yes' },
  'a broken script': { script: 'echo chatter\nif then fi (', value: '' },
};
