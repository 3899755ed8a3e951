// When a profile's line runs, and what it gives, as far as reading tells.

import { basename, join } from 'node:path';
import { toText } from '../../hosts/node/bytes.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { linesSetting, readText, type TextFile, withoutComment, withSourced } from '../../shell/shell-text.ts';
import { holdsHook, systemHook } from '../../shell/startup-files.ts';
import { places } from '../../user/places.ts';
import { assignmentsIn, commandsIn, piecesOf } from '../review/commands.ts';
import type { Facts } from './check.ts';

/** What a login reads, in order. Of bash's profiles it reads only the first that exists. */
const BASH_PROFILES = ['.bash_profile', '.bash_login', '.profile'];
const ZSH_PROFILES = ['.zshenv', '.zprofile', '.zshrc'];
/** Such a test holds in every ordinary shell, or has a branch that does. */
const USUAL_CONDITION = /id -u|\bE?UID\b|\$-|\bPS1\b|\b(BASH|ZSH)(_VERSION)?\b|\bstatus\b/;

/** Whether a login runs this line before it first loads. An rc file also runs in terminals, whose load is inherited. */
export function precedesLoad({ path }: TextFile, index: number, { etc, shims }: Facts): boolean {
  const name = basename(path);
  const isBash = BASH_PROFILES.includes(name);
  if (!isBash && name !== '.zprofile') return false;
  if (systemHook(etc) || shims.some((shim) => isShellName(basename(shim.path)))) return false;
  const files = (isBash ? BASH_PROFILES : ZSH_PROFILES).flatMap((each) => readText(join(places().home, each)) ?? []);
  const entry = files.slice(0, 1).filter((file) => withSourced([file.path]).some((read) => read.path === path));
  const login = !isBash ? files : entry.length > 0 ? entry : files.filter((file) => file.path === path);
  const steps = login.flatMap((file) => linesRun(file, new Set()));
  const hook = steps.findIndex(({ text }) => holdsHook(text));
  return steps.slice(0, Math.max(hook, 0)).some((step) => step.path === path && step.index === index);
}

/** Whether the last of these lines sets `name` only in some circumstances. */
export function isConditional(lines: readonly string[], name: string): boolean {
  const lead = lines.at(-1)?.split(new RegExp(`\\b${name}(?:=| |$)`))[0] ?? '';
  const open: string[] = [];
  for (const statement of [...lines.slice(0, -1), lead].flatMap((line) => withoutComment(line).split(';'))) {
    if (/^\s*(if|case|switch)\s/.test(statement)) open.push(statement);
    else if (/^\s*(fi|esac|end)\b/.test(statement)) open.pop();
  }
  if (/&&|\|\||\b(and|or) /.test(lead)) open.push(lead);
  return open.some((condition) => !USUAL_CONDITION.test(condition));
}

/** Whether the file uses the name for itself: it assigns it, never exports it, and unsets it again. */
export function isHelper(file: TextFile, name: string, { loaded }: Facts): boolean {
  const lines = linesSetting(name, file);
  if (!lines.at(-1)?.text.startsWith('unset ')) return false;
  return loaded.given.get(name) === null || (lines.length > 1 && lines.slice(0, -1).every(({ isBare }) => isBare));
}

/** The value that the line gives. What only running it would tell is known if the script has the same words. */
export function valueGiven(line: string, name: string, { loaded: { given, base }, code }: Facts): string | undefined {
  const lookUp = (key: string): string | undefined => {
    const value = given.get(key) ?? base.get(key);
    return value === undefined ? undefined : toText(value);
  };
  const written = commandsIn(line)
    .flatMap(assignmentsIn)
    .findLast((assignment) => assignment.name === name)?.value;
  if (written === undefined) return undefined;
  const ours = code.flatMap(({ text }) => commandsIn(text).flatMap(assignmentsIn)).findLast((one) => one.name === name);
  if (ours?.value === written) return lookUp(name);
  return piecesOf(written)
    .map(({ text, isExpanded }) => {
      if (!isExpanded) return text;
      if (text === '~') return places().home;
      const [, key = '', fallback] = /^\$\{?(\w+)(?::?-(.*))?\}?$/.exec(text.replace(/\}$/, '')) ?? [];
      return lookUp(key) ?? fallback?.replace(/^(~|\$HOME\b)/, () => places().home) ?? text;
    })
    .join('');
}

/** A file's lines, with those of the files that it sources in their place. */
function linesRun({ path, text }: TextFile, seen: Set<string>): { path: string; index: number; text: string }[] {
  if (seen.has(path)) return [];
  seen.add(path);
  const sourced = withSourced([path]).slice(1);
  return text.split('\n').flatMap((line, index) => {
    const isSourcing = /^[^#]*(?<!\S)(\.|source)\s/.test(line);
    const read = isSourcing ? sourced.filter((file) => line.includes(basename(file.path))) : [];
    return [{ path, index, text: line }, ...read.flatMap((file) => linesRun(file, seen))];
  });
}
