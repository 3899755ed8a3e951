// What `set` and `unset` do once the new text is known: try it, pass it on, and report.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterSaving, readOnlyRemarks, sayReach } from '../cli/after-saving.ts';
import type { Options } from '../cli/catalogue.ts';
import { complain, say, sayJson } from '../cli/output.ts';
import { toBuffer } from '../hosts/node/bytes.ts';
import type { Bytes } from '../launch/base/system.ts';
import { type Loaded, reasonNotToLoad } from '../launch/load.ts';
import { contextFor, loadAfresh } from '../user/loading.ts';
import { places, shown } from '../user/places.ts';
import { noteOnOnce, type Rewritten } from './saving.ts';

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
export interface Edit {
  tried: Tried;
  variables: Outcome[];
  remarks: string[];
}

/** Nothing is loaded while the script is loading, since it may be our caller. */
export async function tryOut(rewritten: Rewritten, dryRun: boolean): Promise<Tried> {
  const context = contextFor();
  if (reasonNotToLoad(context)) return { ...rewritten, problems: [] };
  if (dryRun && rewritten.isChanged) return { ...rewritten, loaded: await loadUnsaved(rewritten.text), problems: [] };
  const loaded = await loadAfresh(context, { mode: AS_AT_LOGIN });
  return { ...rewritten, loaded, problems: context.warnings.map(({ message }) => message) };
}

export async function report(
  { dryRun = false, json }: Options,
  { tried: { file, isChanged, problems, loaded }, variables, remarks }: Edit,
): Promise<number> {
  const names = [...new Set(variables.map(({ name }) => name))];
  const readOnly = readOnlyRemarks(names.filter((name) => loaded?.given.has(name) ?? true));
  const warnings = [...new Set([...problems, ...remarks, ...readOnly])];
  const isSaved = isChanged && !dryRun;
  if (!json) say(...summary(variables, dryRun), ...(isSaved ? noteOnOnce(file) : []));
  for (const warning of warnings) complain(warning);
  const reach = isSaved ? await afterSaving(problems, loaded?.hasFailed) : null;
  if (reach && readOnly.length === names.length) reach.shells = null;
  if (json) sayJson({ dryRun, envFile: places().envFile, variables, warnings, reach });
  else if (reach) sayReach(reach);
  return 0;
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

function summary(variables: readonly Outcome[], dryRun: boolean): string[] {
  const file = shown(places().envFile);
  const sentences: Record<Outcome['result'], (names: string) => string> = {
    set: (names) => `${dryRun ? 'Would set' : 'Set'} ${names} in ${file}.`,
    added: (names) => `${dryRun ? 'Would add' : 'Added'} to ${names} in ${file}.`,
    moved: (names) => `${dryRun ? 'Would move' : 'Moved'} that to the other end of ${names} in ${file}.`,
    removed: (names) => `${dryRun ? 'Would remove' : 'Removed'} ${names} from ${file}.`,
    shortened: (names) => `${dryRun ? 'Would take' : 'Took'} that out of ${names} in ${file}.`,
    unchanged: (names) => `Nothing to change for ${names} in ${file}.`,
  };
  return Object.entries(sentences).flatMap(([kind, sentence]) => {
    const names = new Set(variables.filter(({ result }) => result === kind).map(({ name }) => name));
    return names.size > 0 ? sentence([...names].join(', ')) : [];
  });
}
