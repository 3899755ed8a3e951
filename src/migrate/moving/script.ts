// How moved code gets into the script, whatever that is now.

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Bytes } from '../../launch/base/system.ts';
import { parseSettings } from '../../launch/config/settings.ts';
import { parseShebang } from '../../launch/script/interpreter.ts';
import { STARTER_SCRIPT } from '../../package-files.ts';
import { fishFlags } from '../../shell/reader/fish-assignments.ts';
import { readShell } from '../../shell/reader/read.ts';
import type { Command } from '../../shell/reader/tree.ts';
import { programOf } from '../../shell/reader/words.ts';
import { familyOf, type Shell } from '../../shell/startup-files.ts';
import { withCuts } from './cut.ts';

/** zsh and fish would otherwise read their startup files first, and the script would give all that is left in them. */
const FIRST_LINES: Record<Shell, Bytes> = {
  sh: '#!/bin/sh -s',
  bash: '#!/usr/bin/env bash',
  zsh: '#!/usr/bin/env -S zsh -f',
  fish: '#!/usr/bin/env -S fish --no-config',
};

/** The text before and after the place for new code. A string says why there is none. */
export function openScript(text: Bytes, shell: Shell, letsEnvWin: boolean): { head: Bytes; tail: Bytes } | string {
  const { command, args } = parseShebang(text);
  const family = [command, ...args].map((word) => familyOf(basename(word))).find(Boolean);
  const { statements } = readShell(text, family === 'fish' || family === 'zsh' ? family : 'sh');
  const { settings } = parseSettings(undefined, { path: '', text });
  const last = statements.at(-1);
  if (last && family !== shell && (family !== 'sh' || shell === 'fish'))
    return `it takes ${shell}, and the script is not written in that`;
  const endsInPrintenv = last?.kind === 'command' && /^(exec )?(\S*\/)?(print)?env( -0)?$/.test(last.text);
  if (last && !settings.exports && !endsInPrintenv) return 'it takes the script, which has no "exports" setting';

  const end = last && !settings.exports ? last.start : text.length;
  // The starter's examples are for sh, and would have the script read the profile that is just being emptied.
  const body = text
    .slice(0, end)
    .replace(/^#!.*\n?/, '')
    .replace(starterExamples(), '');
  const wanted = [
    !last && !settings.exports && 'exports',
    text === '' && 'once',
    letsEnvWin && !settings.envWins && 'env-wins',
  ];
  const added = wanted.filter(Boolean).join(' ');
  const firstLine = last && family === shell ? (/^#!.*/.exec(text)?.[0] ?? FIRST_LINES.sh) : FIRST_LINES[shell];
  const head = [firstLine, ...(added ? [`# envshim: ${added}`] : []), body].join('\n');
  return { head: head.endsWith('\n') ? head : `${head}\n`, tail: text.slice(end) };
}

function starterExamples(): Bytes {
  return readFileSync(STARTER_SCRIPT, 'latin1').replace(/^.*?\n(?=\n)/s, '');
}

/** A script must leave no universal variable behind, and has no `fish_user_paths`. */
export function withoutUniversals(code: Bytes): Bytes {
  const cuts = readShell(code, 'fish').commands.flatMap((command) => {
    const [first] = command.words;
    const text = respelled(command);
    return first && text ? { start: first.start, end: command.words.at(-1)?.end ?? command.end, text } : [];
  });
  return withCuts(code, cuts);
}

function respelled(command: Command): Bytes | undefined {
  const { flags, operands } = fishFlags(command.words);
  const words = operands.map(({ text }) => text).filter((text) => !/^("?\$)?fish_user_paths"?$/.test(text));
  const isSet = programOf(command) === 'set';
  // Unlike `fish_add_path`, this takes a folder that does not exist.
  if (isSet && !/[qe]/.test(flags) && operands[0]?.text === 'fish_user_paths')
    return ['set --prepend PATH', ...words].join(' ');
  if (programOf(command) === 'fish_add_path') {
    const appends = flags.includes('a') && (flags.includes('P') || command.text.includes('--path'));
    return ['fish_add_path --path', ...(appends ? ['--append'] : flags.includes('m') ? ['--move'] : []), ...words].join(
      ' ',
    );
  }
  if (!isSet || !flags.includes('U')) return undefined;
  const asGlobal = ({ text }: { text: Bytes }): Bytes =>
    text.replace(/^--universal$/, '--global').replace(/^(-\w*)U/, '$1g');
  return [...command.words.slice(0, -operands.length).map(asGlobal), ...operands.map(({ text }) => text)].join(' ');
}
