// The steps of `edit` that ask nothing: which file, the editor, what speaks against a draft, and saving it.

import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { describeFlaw } from '../diagnose/review/flaw.ts';
import type { Review } from '../diagnose/review/review.ts';
import { lacksSystem } from '../diagnose/review/values.ts';
import { toBuffer, toBytes, toText } from '../hosts/node/bytes.ts';
import { describeProblem } from '../launch/report/problem.ts';
import { pickedByPath } from '../machine/programs.ts';
import { STARTER_SCRIPT } from '../package-files.ts';
import { entryAt } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { NEW_ENV_FILE_MODE, readUserFile, type UserFile } from '../user/user-file.ts';
import { type EnvFile, LOCAL, SHARED, saveAs, starterOf } from './saving.ts';

/** One of the user's files, and how a new one starts. */
export interface Subject {
  name: string;
  place: 'script' | EnvFile['place'];
  starter(): Buffer;
  mode: number;
}

const SCRIPT: Subject = { name: 'script', place: 'script', starter: () => readFileSync(STARTER_SCRIPT), mode: 0o644 };

const ENV_FILES = [SHARED, LOCAL].map(
  (file): Subject => ({ ...file, starter: () => toBuffer(starterOf(file)), mode: NEW_ENV_FILE_MODE }),
);

export function subjectFor(name: string | undefined): Subject {
  const usual = !entryAt(places().script) && entryAt(places().envFile) ? SHARED.name : SCRIPT.name;
  return ENV_FILES.find((file) => file.name === (name ?? usual)) ?? SCRIPT;
}

/** The setting is shell code by convention, as in `code --wait`. The path stays an argument. */
export async function openEditor(draft: string, { onTerminal }: { onTerminal: boolean }): Promise<void> {
  const editor =
    process.env.VISUAL || process.env.EDITOR || (onTerminal && ['editor', 'nano', 'vi'].find(pickedByPath));
  if (!editor) throw new Refusal('no editor is chosen', 'set EDITOR');
  const leaveToEditor = (): void => {};
  process.on('SIGINT', leaveToEditor);
  const { failed, exitCode, signal } = await execa('/bin/sh', ['-c', `${editor} "$@"`, 'sh', draft], {
    stdio: 'inherit',
    reject: false,
  });
  process.off('SIGINT', leaveToEditor);
  if (failed)
    throw new Refusal(`the editor ${editor} ended with ${signal ?? `status ${exitCode}`}`, 'check VISUAL and EDITOR');
}

/** A mistake in the other file is not the draft's. Nothing is being started, so no message says how. */
export function objectionsTo({ place }: Subject, draft: string, { context, loaded, errors, slips }: Review): string[] {
  const warnings = context.warnings
    .filter(({ file }) => file === toBytes(draft))
    .map((warning) => toText(describeProblem({ ...warning, starting: undefined }, context)));
  const envPath = loaded.fromEnvFile?.values.get('PATH');
  const findsNoCommand = typeof envPath === 'string' && lacksSystem('PATH', envPath);
  const flaws = [...(findsNoCommand ? [] : errors), ...slips].filter(({ source }) => source === place);
  return [...warnings, ...flaws.map((flaw) => `${describeFlaw(flaw)} (${flaw.remedy})`)];
}

export async function save(
  { name, place, mode }: Subject,
  draft: string,
  { realPath, stored }: UserFile,
): Promise<void> {
  const path = places()[place];
  if (readUserFile(path).stored?.bytes !== stored?.bytes) throw new Refusal(`${shown(path)} has changed meanwhile`);
  await saveAs(`edit ${name}`, place, { realPath, content: readFileSync(draft), mode: stored?.mode ?? mode });
}
