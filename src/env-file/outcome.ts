// What `set` and `unset` do once the new text is known: try it, and gather what there is to say.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toBuffer } from '../hosts/node/bytes.ts';
import type { Bytes } from '../launch/base/system.ts';
import { type Loaded, reasonNotToLoad } from '../launch/load.ts';
import { contextFor, loadAfresh } from '../user/loading.ts';
import { readOnlyRemarks } from './after-saving.ts';
import type { Rewritten } from './saving.ts';

/** The earlier load is taken back whatever the files say, so that its values are not taken for the script's. */
const AS_AT_LOGIN = 'once';

/** What became of one operand. It holds no value, since that may be a secret. */
export interface Outcome {
  name: Bytes;
  result: 'set' | 'added' | 'moved' | 'removed' | 'shortened' | 'unchanged';
  /** Whether the script has the last word on it. */
  overridden: boolean;
}

/** A saved or planned change, and what a real load made of it. */
export interface Tried extends Rewritten {
  loaded?: Loaded;
  problems: string[];
}

/** What `set` or `unset` has done, and what there is to say about it. */
export interface Edit extends Tried {
  variables: Outcome[];
  warnings: string[];
  /** False if the shell holds every one of the variables read-only. */
  suitsShell: boolean;
}

/** For the history, and so without the values. */
export function commandOf(verb: string, requests: readonly { name: Bytes }[]): string {
  return [verb, ...new Set(requests.map(({ name }) => name))].join(' ');
}

/** Nothing is loaded while the script is loading, since it may be our caller. */
export async function tryOut(rewritten: Rewritten, dryRun: boolean): Promise<Tried> {
  const context = contextFor();
  if (reasonNotToLoad(context)) return { ...rewritten, problems: [] };
  if (dryRun && rewritten.isChanged) return { ...rewritten, loaded: await loadUnsaved(rewritten.text), problems: [] };
  const loaded = await loadAfresh(context, { mode: AS_AT_LOGIN });
  return { ...rewritten, loaded, problems: context.warnings.map(({ message }) => message) };
}

export function conclude(tried: Tried, variables: Outcome[], remarks: readonly string[]): Edit {
  const names = [...new Set(variables.map(({ name }) => name))];
  const readOnly = readOnlyRemarks(names.filter((name) => tried.loaded?.given.has(name) ?? true));
  const warnings = [...new Set([...tried.problems, ...remarks, ...readOnly])];
  return { ...tried, variables, warnings, suitsShell: readOnly.length < names.length };
}

async function loadUnsaved(text: Bytes): Promise<Loaded> {
  const folder = mkdtempSync(join(tmpdir(), 'envshim-'));
  try {
    const envFile = join(folder, 'env');
    writeFileSync(envFile, toBuffer(text), { mode: 0o600 });
    return await loadAfresh(contextFor(), { drafts: { envFile }, mode: AS_AT_LOGIN });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
