// Before a line is written, or a source called removable, the env file has to give what the source gave.

import { lineOf, type Taken, usedNames } from '../../formats/template.ts';
import { Entries } from '../../launch/base/entries.ts';
import { Environment } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { evaluateEnvFile } from '../../launch/config/env-file.ts';
import { parseEnvSyntax } from '../../launch/config/env-syntax.ts';
import { contextFor } from '../../user/loading.ts';
import { askOwnReader, type Variables } from './own-readers.ts';
import type { Source } from './sources.ts';

export const LOGIN = { HOME: '/home/user', PATH: '/usr/bin:/bin', SHELL: '/bin/sh', TERM: 'linux' };

/** The first name to which the source's own reader gives another value than the lines that were taken. */
export function findUnproven(source: Source): { name: Bytes; reason: string } | undefined {
  const taken = takenFrom(source);
  const names = namesOf(taken);
  const original = originalOf(source);
  // The lines that were skipped may hold code, which no shell must see.
  const text = source.format === 'profile' ? taken.map(({ line }) => original(line)).join('\n') : source.text;
  for (const start of startsFor(taken)) {
    const theirs = askOwnReader({ ...source, text }, names, start);
    if (!theirs) return undefined;
    const ours = launchWith(textOf(taken), theirs.start);
    const name = names.find((each) => theirs.values.has(each) && ours.get(each) !== theirs.values.get(each));
    if (name) return { name, reason: `${theirs.reader} gives ${name} another value than the env file would` };
  }
  return undefined;
}

export function findDifference(source: Source, sources: readonly Source[], envText: Bytes): string | undefined {
  const taken = takenFrom(source);
  return startsFor(taken)
    .map((start) => afterMerging(namesOf(taken), sources, envText, start))
    .find(Boolean);
}

/** Looks up the text of the assignment that starts on a line of a profile or a .env file. */
export function originalOf({ text, format }: Source): (line: number) => Bytes {
  const lines = text.split('\n');
  const statements = parseEnvSyntax(text, format === 'profile' ? 'shell' : 'env');
  const ends = new Map(statements.map((each) => [each.line, 'name' in each ? each.lastLine : each.line]));
  return (line) => lines.slice(line - 1, ends.get(line) ?? line).join('\n');
}

/** A bare login, and one that brings every name along that the lines use. */
function startsFor(taken: readonly Taken[]): Variables[] {
  const inherited = Object.fromEntries(taken.flatMap(usedNames).map((name) => [name, `/inherited/${name}`]));
  return [LOGIN, { ...inherited, ...LOGIN }];
}

function namesOf(taken: readonly Taken[]): Bytes[] {
  return [...new Set(taken.map(({ name }) => name))];
}

/** A line that was there already may stand above one that it builds on, or be undone further down. */
function afterMerging(
  names: readonly Bytes[],
  sources: readonly Source[],
  envText: Bytes,
  start: Variables,
): string | undefined {
  const all = sources.flatMap(takenFrom);
  const assigned = new Set(all.map(({ name }) => name));
  const merged = launchWith(envText, start);
  const others = all.flatMap(usedNames).flatMap((name) => {
    const value = assigned.has(name) ? undefined : merged.get(name);
    return value === undefined ? [] : [[name, value]];
  });
  const inOrder = launchWith(textOf(all), { ...start, ...Object.fromEntries(others) });
  const name = names.find((each) => merged.get(each) !== inOrder.get(each));
  return name && `with the env file's other lines, ${name} gets another value`;
}

export function launchWith(text: Bytes, start: Variables): Environment {
  const base = new Environment(new Entries(Object.entries(start).map((pair) => pair.join('='))));
  const context = contextFor('', base);
  return base.with(evaluateEnvFile({ ...context, warn: () => {} }, { path: '', text }, base).values);
}

export function takenFrom({ statements }: Source): Taken[] {
  return statements.filter((statement) => 'name' in statement);
}

export function textOf(statements: readonly Taken[]): Bytes {
  return statements.map((statement) => `${lineOf(statement)}\n`).join('');
}
