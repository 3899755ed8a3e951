// Everything that `migrate` reads, in the order of a login.

import { basename, join } from 'node:path';
import { readEnvironmentD } from '../../formats/environment-d.ts';
import { readPamEnvironment } from '../../formats/pam.ts';
import { type Statement, usedNames } from '../../formats/template.ts';
import type { Reach } from '../../install/setup/reach.ts';
import { openStartupFile } from '../../install/setup/startup-file.ts';
import { baseDirectory } from '../../launch/base/directories.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { type Command, spansIn } from '../../shell/reader/tree.ts';
import { type Shell, startupFiles } from '../../shell/startup-files.ts';
import { entryAt, matching } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import { noEffect } from './effect.ts';
import { REASONS, type Source } from './item.ts';
import { isShellsOwnName } from './names.ts';
import { type Seen, Walk } from './walk.ts';

export type Home = Pick<Walk, 'items' | 'sources' | 'problems'>;

/** What pam_env and systemd give before any shell starts. */
export function readBeforeShells(reach: readonly Reach[]): Home {
  const { home } = places();
  const config = baseDirectory(process.env.XDG_CONFIG_HOME, home, '.config') as string;
  const found: Home = { items: [], sources: [], problems: [] };
  addList(
    found,
    join(home, '.pam_environment'),
    'pam_env',
    readPamEnvironment,
    unreached(reach, ['desktop', 'services']),
  );
  for (const path of matching(join(config, 'environment.d/*.conf')))
    addList(found, path, 'environment.d', readEnvironmentD, unreached(reach, ['services']));
  return found;
}

export function readHome(shell: Shell, before: Home, seen: Seen, reach: readonly Reach[]): Home {
  const walk = new Walk(seen);
  const syntax = shell === 'bash' ? 'sh' : shell;
  const own = startupFiles(shell).filter(({ owner }) => owner === 'user');
  // zsh finds its files through ZDOTDIR, so the real one knows better than the list.
  const read =
    shell === 'zsh'
      ? seen.files.map(({ path }) => path).filter((path) => /^\.z(shenv|profile|shrc|login)$/.test(basename(path)))
      : [];
  for (const path of read.length > 0 ? read : own.flatMap(({ path, isPassedOver }) => (isPassedOver ? [] : path)))
    walk.file(path, basename(path) === 'fish_variables' ? 'universal' : 'shell', syntax);
  for (const name of ['.xprofile', '.xsessionrc']) walk.file(join(places().home, name), 'session', 'sh');
  for (const source of walk.sources)
    if (source.kind === 'session') source.isStillNeeded = unreached(reach, ['desktop']);
  return {
    items: [...before.items, ...walk.items],
    sources: [...before.sources, ...walk.sources],
    problems: [...before.problems, ...walk.problems],
  };
}

function unreached(reach: readonly Reach[], readers: readonly Reach['what'][]): string | undefined {
  const lacks = (what: Reach['what']): boolean => {
    const entries = reach.filter((each) => each.what === what);
    return entries.some(({ through }) => !through) || (entries.length === 0 && readers.length === 1);
  };
  const what = readers.find(lacks);
  return what && `envshim does not reach your ${what} yet ("envshim doctor" says more)`;
}

function addList(
  found: Home,
  path: string,
  kind: Source['kind'],
  read: (text: Bytes) => Statement[],
  isStillNeeded: string | undefined,
): void {
  const opened = openStartupFile(path);
  if (!entryAt(opened.place)?.isFile()) return;
  const { text, obstacle } = opened;
  const source: Source = {
    ...opened,
    path,
    kind,
    syntax: 'sh',
    statements: [],
    isStillNeeded: obstacle ?? isStillNeeded,
  };
  found.sources.push(source);
  if (obstacle) found.problems.push({ file: path, cause: obstacle });
  const spanOf = spansIn(text);
  const starts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  for (const statement of read(text)) {
    if (!('value' in statement)) continue;
    const { name, line, value } = statement;
    const start = starts[line - 1] ?? 0;
    const written = /^(?:\\.|"(?:\\.|[^"\\])*"|[^\n])*/s.exec(text.slice(start))?.[0] ?? '';
    const node: Command = {
      kind: 'command',
      ...spanOf(start, start + written.length),
      words: [],
      assignments: [],
      redirects: [],
    };
    source.statements.push(node);
    const effect = {
      ...noEffect(),
      sets: new Set([name]),
      exports: new Set([name]),
      reads: new Set(usedNames(statement)),
    };
    const reason = isShellsOwnName(name) ? REASONS.shellsOwn : undefined;
    found.items.push({ ...effect, source, node, top: node, kind: 'variables', plain: value, reason });
  }
}
