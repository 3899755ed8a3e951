import { parse } from 'dotenv';
import { isText, toBytes, toText } from '../hosts/node/bytes.ts';
import { type Changes, isIdentifier } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import { bash } from '../launch/script/shells/bash.ts';
import { isInteger, keepsText, SHELL_SETTINGS, warnOfLeftOut } from '../launch/script/shells/bourne-variables.ts';
import { fishQuote, fish as fishShell, withoutEmptyEntries } from '../launch/script/shells/fish.ts';
import { posix, shellQuote } from '../launch/script/shells/posix.ts';
import { wouldEvaluate } from '../launch/script/shells/shell.ts';
import { zsh } from '../launch/script/shells/zsh.ts';
import { hasControlCharacters, systemdAccepts } from '../launch/session/systemd.ts';

export type Format = 'sh' | 'fish' | 'json' | 'dotenv' | 'systemd';

/** What a format has no way to say. */
interface Unfit {
  cannotHold: string;
}

const ODD_NAME = { cannotHold: 'such a name' };
const READ_ONLY = { cannotHold: 'a name that the shell reserves' };
const REMOVAL = { cannotHold: 'a removal' };
const NOT_TEXT = { cannotHold: 'a value that is not UTF-8' };

/** The readers of the sh format that differ from sh, by the variable that gives each away. */
const OTHER_SHELLS = Object.entries({ BASH_VERSION: bash, ZSH_VERSION: zsh });

/** Writes changes so that the format's real reader gets the same values, and leaves out what it would not. */
export function formatChanges(changes: Changes, format: Format): { text: Bytes; leftOut: (Unfit & { name: Bytes })[] } {
  const write = { sh, fish, json, dotenv, systemd }[format];
  const lines: Bytes[] = [];
  const leftOut: (Unfit & { name: Bytes })[] = [];
  for (const name of [...changes.keys()].sort()) {
    const line = write(name, changes.get(name) ?? null);
    if (typeof line === 'string') lines.push(line);
    else leftOut.push({ name, ...line });
  }
  if (format !== 'json') return { text: lines.map((line) => `${line}\n`).join(''), leftOut };
  return { text: lines.length > 0 ? `{\n  ${lines.join(',\n  ')}\n}\n` : '{}\n', leftOut };
}

function sh(name: Bytes, value: Bytes | null): Bytes | Unfit {
  if (!isIdentifier(name)) return ODD_NAME;
  if (posix.dialect.readOnly.has(name)) return READ_ONLY;
  const line = value === null ? shRemoval(name) : shAssignment(name, value);
  const signs = OTHER_SHELLS.flatMap(([sign, { dialect }]) => (dialect.readOnly.has(name) ? `\${${sign}-}` : []));
  return signs.length > 0 ? `[ -n "${signs.join('')}" ] || ${line}` : line;
}

/** Where a shell may have the name as a number, or arithmetic on the value would have effects, the line asks its reader. */
function shAssignment(name: Bytes, value: Bytes): Bytes {
  const line = `export ${name}=${shellQuote(value)}`;
  const isInDoubt = zsh.dialect.numeric.has(name) ? !isInteger(value) : /\w\[|^[ (]*\w+ *([-+*]?=|\+\+)/.test(value);
  if (!isInDoubt) return line;
  const notZsh = wouldEvaluate(zsh.dialect, name, value) ? '[ -z "${ZSH_VERSION-}" ] && ' : '';
  return `if ${notZsh}${keepsText(name)}; then ${line}; else ${warnOfLeftOut(` ${name}`)}; fi`;
}

function shRemoval(name: Bytes): Bytes {
  if (!SHELL_SETTINGS.has(name)) return `unset ${name}`;
  // sh cannot stop exporting a variable, other than by making it anew.
  const anew = `_envshim_own=$${name}; unset ${name}; ${name}=$_envshim_own; unset _envshim_own`;
  const branches = OTHER_SHELLS.map(([sign, { dialect }]) => `[ -n "\${${sign}-}" ]; then ${dialect.remove(name)}`);
  return `if ${branches.join('; elif ')}; elif [ -n "\${${name}+set}" ]; then ${anew}; fi`;
}

function fish(name: Bytes, value: Bytes | null): Bytes | Unfit {
  if (!isIdentifier(name)) return ODD_NAME;
  if (fishShell.dialect.readOnly.has(name)) return READ_ONLY;
  if (value === null) return `${fishShell.dialect.remove(name)};`;
  if (withoutEmptyEntries(name, value) !== value) return { cannotHold: 'an empty entry in this list' };
  return `set -gx ${name} ${fishQuote(value)};`;
}

function json(name: Bytes, value: Bytes | null): Bytes | Unfit {
  return isText(value ?? '') ? `"${name}": ${toBytes(JSON.stringify(value && toText(value)))}` : NOT_TEXT;
}

function systemd(name: Bytes, value: Bytes | null): Bytes | Unfit {
  if (!isIdentifier(name)) return ODD_NAME;
  if (!value) return value === null ? REMOVAL : { cannotHold: 'an empty value' };
  if (!systemdAccepts(name, value) || hasControlCharacters(value))
    return isText(value) ? { cannotHold: 'control characters' } : NOT_TEXT;
  return `${name}="${value.replace(/["\\]/g, '\\$&').replaceAll('$', '$$$$')}"`;
}

/** The format has no escapes to speak of, so its reader decides which quotes will do. */
function dotenv(name: Bytes, value: Bytes | null): Bytes | Unfit {
  if (value === null) return REMOVAL;
  if (!isText(value)) return NOT_TEXT;
  // A value that ends in a backslash can run on into the quotes of later lines.
  const laterLines = `\n0='#'\n1="#"\n2=\`#\`\n`;
  const readsBack = (line: Bytes): boolean =>
    [line, line + laterLines].every((text) => parse(toText(text))[name] === toText(value));
  const spellings = [`'${value}'`, `"${value.replaceAll('\r', '\\r')}"`, `\`${value}\``, value];
  return spellings.map((spelling) => `${name}=${spelling}`).find(readsBack) ?? { cannotHold: 'this mix of quotes' };
}
