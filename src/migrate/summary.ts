// What a migration does, as data. It holds no secret.

import { textOf, unifiedDiff } from '../dotfiles/diff/compare.ts';
import { toText } from '../hosts/node/bytes.ts';
import { isCopy } from '../install/shims/launcher-copies.ts';
import type { Plan } from '../plan/plan.ts';
import { groupBy } from '../user/collections.ts';
import { places, shown } from '../user/places.ts';
import { maskLine } from '../user/secrets.ts';
import type { Migration } from './migration.ts';
import { holdsSecrets, isThere } from './moving/destinations.ts';

export interface Variable {
  /** Null for a tool's init code. */
  name: string | null;
  file: string;
  /** As the file was before. */
  line: number;
  /** Where there is no name, the first line of the code. */
  code: string | null;
  /** The old line of one that is `copied` stays too. */
  result: 'moved' | 'copied' | 'left';
  to: string | null;
  reason: string | null;
}

export interface FileDiff {
  path: string;
  message: string;
  patch?: string;
}

export function variablesOf({ proposal: { decisions, destinations }, files }: Migration): Variable[] {
  return [...decisions].flatMap(([item, { outcome, reason, isBroughtAlong }]) => {
    const { sets, source, node } = item;
    const destination = destinations.get(item);
    const to = destination ? places()[destination] : null;
    // An earlier run has copied it.
    const result = outcome === 'copied' && isThere(item, files) ? 'left' : outcome;
    const names = isBroughtAlong ? [] : sets.size > 0 ? [...sets] : [null];
    const unshown = holdsSecrets(source) ? /\s.*/s : /\n.*/s;
    const code = sets.size > 0 ? null : maskLine(toText(node.text).replace(unshown, ' ...'));
    return names.map((name) => ({
      name,
      file: source.path,
      line: node.line,
      code,
      result,
      to,
      reason: reason ?? null,
    }));
  });
}

export function diffsOf({ steps, contents }: Plan, { files, home }: Migration): FileDiff[] {
  const secretive = home.sources.filter(holdsSecrets).map(({ place }) => place);
  const written = steps.flatMap((step) => (step.kind === 'file' && !isCopy(step.path) ? step : []));
  return [...groupBy(written, ({ path }) => path)].map(([path, [first, ...later]]) => {
    const [before = '', after = ''] = [first.from, (later.at(-1) ?? first).to].map((version) =>
      textOf(contents.get(version?.digest ?? '') ?? Buffer.alloc(0)),
    );
    const isPrivate = path === files.now.localFile.realPath || secretive.includes(path);
    const patch = unifiedDiff([path, before], [path, after])?.replace(
      /^([-+ ])(?!--|\+\+)(.*)/gm,
      (_, sign, line) => sign + maskLine(isPrivate ? line.replace(/^([^#=]*=).+/, '$1********') : line),
    );
    return { path, message: `${shown(path)} changes in too many lines to show`, ...(patch && { patch }) };
  });
}

/** The number that a line which stays has once the patch is applied. */
export function lineAfter(patch: string, line: number): number {
  let [old, shift] = [0, 0];
  for (const row of patch.split('\n').slice(2)) {
    const start = /^@@ -(\d+)/.exec(row)?.[1];
    if (start) old = Number(start);
    else if (row.startsWith('+')) shift++;
    else if (row.startsWith('-') && old++ < line) shift--;
    else if (row.startsWith(' ')) old++;
    if (old > line) break;
  }
  return line + shift;
}
