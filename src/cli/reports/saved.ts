// What the commands say once they have saved one of the two files.

import { type ChangeReach, needsSetup, passOnChange } from '../../env-file/after-saving.ts';
import type { Edit, Outcome } from '../../env-file/outcome.ts';
import { bringsOnceToScript } from '../../env-file/saving.ts';
import { LOADED } from '../../launch/base/own-variables.ts';
import { places, shown } from '../../user/places.ts';
import type { UserFile } from '../../user/user-file.ts';
import type { Options } from '../catalogue.ts';
import { complain, row, say, sayJson } from '../output.ts';

export async function reportEdit({ dryRun = false, json }: Options, edit: Edit): Promise<void> {
  const { file, isChanged, problems, loaded, variables, warnings, suitsShell } = edit;
  const isSaved = isChanged && !dryRun;
  if (!json) say(...summary(variables, dryRun), ...(isSaved ? noteOnOnce(file) : []));
  for (const warning of warnings) complain(warning);
  const reach = isSaved ? await afterSaving(problems, loaded?.hasFailed) : null;
  if (reach && !suitsShell) reach.shells = null;
  if (json) sayJson({ dryRun, envFile: places().envFile, variables, warnings, reach });
  else if (reach) sayReach(reach);
}

/** Passes the change on, and reports the problems that are not in `told`. */
export async function afterSaving(told: readonly string[], hasLoadFailed = false): Promise<ChangeReach> {
  const { reach, problems } = await passOnChange(hasLoadFailed);
  for (const problem of problems) if (!told.includes(problem)) complain(problem);
  return reach;
}

export function sayReach(reach: ChangeReach): void {
  const { shells, services, shims } = reach;
  const reached = [
    shells === 'prompt' && 'shells with the hook, at their next prompt',
    shells === 'login' && 'your shell, at the next login',
    services.length > 0 && `${services.join(' and ')} services that start from now on`,
    shims && 'new launches through shims',
  ].filter((way) => way !== false);
  if (reached.length > 0) {
    say('The change reaches:', ...reached.map((way) => `  ${way}`));
    say('Other programs that are running keep their old values until you restart them.');
  }
  if (shells === 'prompt' && !process.env[LOADED])
    say('If this shell started before it had the hook, open a new terminal.');
  if (needsSetup(reach))
    say(row('', 0, 'Nothing loads your variables at login yet. The next step is "envshim setup".'));
}

export function noteOnOnce(envFileBefore: UserFile): string[] {
  const note = 'The new env file says "once", so nested launches now skip the script. Delete that line to undo this.';
  return bringsOnceToScript(envFileBefore) ? [row('', 0, note)] : [];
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
