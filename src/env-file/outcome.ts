// What `set` and `unset` do once the new text is known: try it, and gather what there is to say.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isatty } from 'node:tty';
import { mutedContext } from '../diagnose/review/stderr.ts';
import { toBuffer } from '../hosts/node/bytes.ts';
import { whenShellsLoad } from '../install/setup/reach.ts';
import { LOADED } from '../launch/base/own-variables.ts';
import type { Bytes } from '../launch/base/system.ts';
import { type Loaded, reasonNotToLoad } from '../launch/load.ts';
import { findProjects } from '../launch/session/projects.ts';
import { readRecord } from '../launch/session/record.ts';
import { contextFor, loadAfresh } from '../user/loading.ts';
import { leftOutByHook } from './after-saving.ts';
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
  /** Whether the hook reports the problems as soon as this command ends. */
  isRetold?: boolean;
}

/** What `set` or `unset` has done, and what there is to say about it. */
export interface Edit extends Tried {
  variables: Outcome[];
  warnings: string[];
  /** False if the hook leaves out every one of the variables, or a startup file decides it. */
  suitsShell: boolean;
}

/** For the history, and so without the values. */
export function commandOf(verb: string, { target }: Saving, requests: readonly { name: Bytes }[]): string {
  return [verb + flagFor(target), ...new Set(requests.map(({ name }) => name))].join(' ');
}

/** Nothing is loaded while the script is loading, since it may be our caller. */
export async function tryOut(rewritten: Rewritten, dryRun: boolean): Promise<Tried> {
  const isFollowed = rewritten.isChanged && !dryRun && isAtHookedPrompt();
  const context = isFollowed ? mutedContext() : contextFor();
  const isSaved = !(dryRun && rewritten.isChanged);
  if (reasonNotToLoad(context)) return { ...rewritten, isSaved, problems: [] };
  if (!isSaved) return { ...rewritten, isSaved, loaded: await loadUnsaved(rewritten), problems: [] };
  const loaded = await loadAfresh(context, { mode: AS_AT_LOGIN });
  const problems = context.warnings.map(({ message }) => message);
  return { ...rewritten, isSaved, loaded, problems, isRetold: isFollowed && !loaded.hasFailed };
}

/** There the hook runs the script again as soon as this command ends. */
function isAtHookedPrompt(): boolean {
  return isatty(2) && LOADED in process.env && whenShellsLoad() === 'prompt';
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
  const leftOut = leftOutByHook(
    names.filter((name) => loaded?.given.has(name) ?? true),
    loaded?.given,
  );
  const open = expected.filter(({ name }, at) => !variables[at]?.overridden && !leftOut.has(name));
  const beaten = await linesInTheWay(isSaved && loaded && !loaded.hasFailed ? open : []);
  const waiting = tried.isChanged ? projectRemarks(variables) : [];
  const warnings = [...new Set([...tried.problems, ...remarks, ...leftOut.values(), ...beaten.values(), ...waiting])];
  return { ...tried, variables, warnings, suitsShell: leftOut.size + beaten.size < names.length };
}

function projectRemarks(variables: readonly Outcome[]): string[] {
  const context = contextFor();
  const { saved } = findProjects(context.system.files, context.inherited, readRecord(context)?.steps ?? []);
  return variables
    .filter(({ name, result, overridden }) => saved.has(name) && result !== 'unchanged' && !overridden)
    .map(({ name }) => `this shell is in a project that decides ${name}, so the change shows here once you leave it`);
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
