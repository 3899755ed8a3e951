// Before a source is called removable, the env file has to give what the source gave.

import { Entries } from '../../launch/base/entries.ts';
import { Environment } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { evaluateEnvFile } from '../../launch/config/env-file.ts';
import { contextFor } from '../loading.ts';
import { askOwnReader, type Variables } from './own-readers.ts';
import type { Source } from './sources.ts';
import { lineOf, type Taken, usedNames } from './template.ts';

const LOGIN = { HOME: '/home/user', PATH: '/usr/bin:/bin' };

/** Tries a bare login, and one that brings every name along that the source uses. */
export function findDifference(source: Source, sources: readonly Source[], envText: Bytes): string | undefined {
  const taken = takenFrom(source);
  const names = [...new Set(taken.map(({ name }) => name))];
  const inherited = Object.fromEntries(taken.flatMap(usedNames).map((name) => [name, `/inherited/${name}`]));
  for (const start of [LOGIN, { ...inherited, ...LOGIN }]) {
    const difference = fromOwnReader(source, names, start) ?? afterMerging(names, sources, envText, start);
    if (difference) return difference;
  }
  return undefined;
}

function fromOwnReader(source: Source, names: readonly Bytes[], start: Variables): string | undefined {
  const theirs = askOwnReader(source, names, start);
  if (!theirs) return undefined;
  const ours = launchWith(textOf(takenFrom(source)), theirs.start);
  const [name] = [...theirs.values].find(([each, value]) => ours.get(each) !== value) ?? [];
  return name && `${theirs.reader} gives ${name} another value than the env file does`;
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

function launchWith(text: Bytes, start: Variables): Environment {
  const base = new Environment(new Entries(Object.entries(start).map((pair) => pair.join('='))));
  const context = contextFor('', base);
  return base.with(evaluateEnvFile({ ...context, warn: () => {} }, { path: '', text }, base).values);
}

function takenFrom({ statements }: Source): Taken[] {
  return statements.filter((statement) => 'name' in statement);
}

function textOf(statements: readonly Taken[]): Bytes {
  return statements.map((statement) => `${lineOf(statement)}\n`).join('');
}
