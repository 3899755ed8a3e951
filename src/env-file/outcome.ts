// What `set` and `unset` do once the new text is known: try it, and gather what there is to say.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toBuffer } from '../hosts/node/bytes.ts';
import type { Bytes } from '../launch/base/system.ts';
import { type Loaded, reasonNotToLoad } from '../launch/load.ts';
import { contextFor, loadAfresh } from '../user/loading.ts';
import { readOnlyRemarks } from './after-saving.ts';
import { flagFor, type Rewritten, type Saving } from './saving.ts';
import { type Expectation, linesInTheWay } from './startup-lines.ts';

/** The earlier load is taken back whatever the files say, so that its values are not taken for the script's. */
const AS_AT_LOGIN = 'once';

/** What became of one operand. It holds no value, since that may be a secret. */
export interface Outcome {
  name: Bytes;
  result: 'set' | 'added' | 'moved' | 'removed' | 'shortened' | 'unchanged';
  /** Whether the script, or the other env file, has the last word on it. */
  overridden: boolean;
}

/** A saved or planned change, and what a real load made of it. */
export interface Tried extends Rewritten {
  /** Whether the file on the disk has the text. */
  isSaved: boolean;
  loaded?: Loaded;
  problems: string[];
}

/** What `set` or `unset` has done, and what there is to say about it. */
export interface Edit extends Tried {
  variables: Outcome[];
  warnings: string[];
  /** False if the shell holds every one of the variables read-only, or a startup file decides it. */
  suitsShell: boolean;
}

/** For the history, and so without the values. */
export function commandOf(verb: string, { target }: Saving, requests: readonly { name: Bytes }[]): string {
  return [verb + flagFor(target), ...new Set(requests.map(({ name }) => name))].join(' ');
}

/** Nothing is loaded while the script is loading, since it may be our caller. */
export async function tryOut(rewritten: Rewritten, dryRun: boolean): Promise<Tried> {
  const context = contextFor();
  const isSaved = !(dryRun && rewritten.isChanged);
  if (reasonNotToLoad(context)) return { ...rewritten, isSaved, problems: [] };
  if (!isSaved) return { ...rewritten, isSaved, loaded: await loadUnsaved(rewritten), problems: [] };
  const loaded = await loadAfresh(context, { mode: AS_AT_LOGIN });
  return { ...rewritten, isSaved, loaded, problems: context.warnings.map(({ message }) => message) };
}

/** A shell can judge only what is saved, and has loaded. */
export async function conclude(
  tried: Tried,
  variables: Outcome[],
  remarks: readonly string[],
  expected: readonly Expectation[],
): Promise<Edit> {
  const { loaded, isSaved } = tried;
  const names = [...new Set(variables.map(({ name }) => name))];
  const readOnly = readOnlyRemarks(names.filter((name) => loaded?.given.has(name) ?? true));
  const open = expected.filter((_, at) => !variables[at]?.overridden);
  const beaten = await linesInTheWay(isSaved && loaded && !loaded.hasFailed ? open : []);
  const warnings = [...new Set([...tried.problems, ...remarks, ...readOnly, ...beaten.values()])];
  return { ...tried, variables, warnings, suitsShell: readOnly.length + beaten.size < names.length };
}

async function loadUnsaved({ target, text }: Rewritten): Promise<Loaded> {
  const folder = mkdtempSync(join(tmpdir(), 'envshim-'));
  try {
    const draft = join(folder, target.name);
    writeFileSync(draft, toBuffer(text), { mode: 0o600 });
    return await loadAfresh(contextFor(), { drafts: { [target.place]: draft }, mode: AS_AT_LOGIN });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
