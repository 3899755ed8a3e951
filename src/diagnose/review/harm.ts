// What it takes to tell a value that does harm: the lines around it, libc's locales, and zsh's folders.

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { toBuffer, toText } from '../../hosts/node/bytes.ts';
import type { Environment } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { pickedByPath, targetOf } from '../../machine/programs.ts';
import type { Block } from '../../shell/reader/tree.ts';
import { passagesOf, type Setter } from './code.ts';
import type { Evidence } from './flaw.ts';

/** Code that asks for one of these knows which kind of login it serves. */
const KIND_OF_LOGIN = 'SSH_(CONNECTION|CLIENT|TTY)|XDG_SESSION_TYPE|WSL_\\w+|ENVSHIM_TARGET';
/** Some systems keep these two in different folders. */
const ZSH_FUNCTIONS = ['compinit', 'add-zsh-hook'];
const LOCALE_LIMIT_MS = 2000;

/** Whether the line gives its value whatever the login has brought. */
export function isFixed(setter: Setter, evidence: Evidence): boolean {
  const { name, file, line, written } = setter;
  const asks = new RegExp(`\\b(${name}(?![\\w=])|(${KIND_OF_LOGIN})\\b)${name === 'SSH_AUTH_SOCK' ? '|ssh-add' : ''}`);
  const code = evidence.code.find(({ path }) => path === file);
  const isDefault = code?.assignments.some(
    (each) => each.name === name && each.line === line && each.operation === 'default',
  );
  // A test further up may have returned, or may stand in the file that sources this one.
  const tests = evidence.code
    .flatMap(({ path, statements }) => passagesOf(statements.filter((each) => path !== file || each.line <= line)))
    .filter(({ isTest }) => isTest && code);
  const around = conditionsAround(setter, evidence).flatMap((block) => passagesOf([block]));
  const passages = [...tests, ...around].map(({ text }) => text.replace(/^export [\w ]+$/, ''));
  return !isDefault && ![written, ...passages].some((text) => asks.test(text));
}

/** A load does not see a line that gives what the caller had already. */
export function hasSurelyRun(setter: Setter, value: Bytes, evidence: Evidence): boolean {
  const isPlain = setter.file === evidence.script?.path && conditionsAround(setter, evidence).length === 0;
  return isPlain || setter.written.replace(/["']/g, '') === toText(value);
}

/** Asks libc, which knows the spellings and aliases. musl has no such command, and takes any name. */
export function isMissingLocale(name: Bytes, value: Bytes, environment: Environment): boolean {
  const locale = /^(C|POSIX|)$/.test(value) ? undefined : targetOf('locale');
  if (!locale) return false;
  const folders = ['LOCPATH', 'LOCALE_ARCHIVE'].map((each) => [each, toText(environment.get(each) ?? '')]);
  const env = { ...Object.fromEntries(folders.filter(([, folder]) => folder)), [name]: toText(value) };
  const { stderr } = spawnSync(locale, { env, encoding: 'utf8', timeout: LOCALE_LIMIT_MS });
  return /Cannot set LC_/.test(stderr ?? '');
}

export function lacksZshFunctions(value: Bytes): boolean {
  const has = (name: string): boolean =>
    value.split(':').some((folder) => [`${folder}/${name}`, `${folder}.zwc`].map(toBuffer).some(existsSync));
  return pickedByPath('zsh') !== undefined && !ZSH_FUNCTIONS.every(has);
}

function conditionsAround({ name, file, line }: Setter, { code }: Evidence): Block[] {
  const commands = code.find(({ path }) => path === file)?.commands ?? [];
  return commands
    .filter((command) => command.line <= line && line <= command.lastLine && command.text.includes(name))
    .flatMap(({ blocks }) => blocks.filter(({ kind }) => kind !== 'group'));
}
