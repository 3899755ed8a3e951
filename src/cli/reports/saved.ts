// What the commands say once they have saved one of the user's files.

import { type ChangeReach, needsSetup, passOnChange } from '../../env-file/after-saving.ts';
import type { Edit, Outcome } from '../../env-file/outcome.ts';
import { bringsOnceToScript, LOCAL, type Saving, SHARED } from '../../env-file/saving.ts';
import { LOADED } from '../../launch/base/own-variables.ts';
import { listSome } from '../../launch/report/problem.ts';
import { SET_BY_DESKTOP } from '../../launch/session/running-desktop.ts';
import { places, shown } from '../../user/places.ts';
import type { UserFile } from '../../user/user-file.ts';
import type { Options } from '../catalogue.ts';
import { complain, sayJson, tell } from '../output.ts';

export function savingOf({ local, dryRun = false }: Options): Saving {
  return { target: local ? LOCAL : SHARED, dryRun };
}

/** The answer is one line. Only what is in the way gets more. */
export async function reportEdit({ dryRun = false, json }: Options, edit: Edit): Promise<void> {
  const { target, file, isChanged, problems, loaded, variables, warnings, suitsShell } = edit;
  const envFile = places()[target.place];
  const passed = isChanged && !dryRun ? await passOnChange(loaded?.hasFailed ?? false, loaded?.environment) : undefined;
  const desktopsOwn = SET_BY_DESKTOP.filter((own) => variables.some(({ name }) => name === own));
  const isDesktopsOwn = variables.every(({ name }) => desktopsOwn.includes(name));
  const limits = { ...(!suitsShell && { shells: null }), ...(isDesktopsOwn && { desktops: [] }) };
  const reach = passed ? Object.assign(passed.reach, limits) : null;
  if (json) sayJson({ dryRun, envFile, variables, warnings, reach });
  else {
    const hasEffect = variables.some(({ overridden }) => !overridden);
    const effects = reach ? [...(hasEffect ? describeReach(reach, desktopsOwn) : []), ...noteOnOnce(file)] : [];
    tell([...summary(variables, shown(envFile), dryRun), ...effects].join(' '));
  }
  for (const warning of [...warnings, ...(passed?.problems.filter((each) => !problems.includes(each)) ?? [])])
    if (!(edit.isRetold && problems.includes(warning))) complain(warning);
}

/** Passes the change on, and reports the problems that are not in `told`. */
export async function afterSaving(told: readonly string[], hasLoadFailed = false): Promise<ChangeReach> {
  const { reach, problems } = await passOnChange(hasLoadFailed);
  for (const problem of problems) if (!told.includes(problem)) complain(problem);
  return reach;
}

export function sayReach(reach: ChangeReach): void {
  tell(...describeReach(reach));
}

/** `desktopsOwn` are the changed names that a desktop sets by itself. */
export function describeReach(reach: ChangeReach, desktopsOwn: readonly string[] = []): string[] {
  const { shells, services, desktops } = reach;
  const except = desktopsOwn.length > 0 ? ` (except for ${listSome(desktopsOwn)})` : '';
  const reached = [
    // This shell may have started before it had the hook.
    shells === 'prompt' && !process.env[LOADED] && 'new terminals',
    shells === 'prompt' && `shells ${process.env[LOADED] ? '' : 'with the hook '}at their next prompt`,
    shells === 'login' && 'your shell at the next login',
    desktops.length > 0 && `new programs of ${desktops.join(' and ')}${except}`,
    services.length > 0 && `new ${services.join(' and ')} services`,
  ].filter((way) => way !== false);
  // A shim always loads the files, which is news only where nothing else does.
  const last = reached.pop() ?? (reach.shims && 'what you start through a shim');
  return [
    ...(last ? [`It reaches ${reached.length > 0 ? `${reached.join(', ')}, and ` : ''}${last}.`] : []),
    ...(needsSetup(reach)
      ? ['Nothing loads your variables at login yet; the next step is "envshim setup".']
      : describeStepsLeft(reach)),
  ];
}

function describeStepsLeft({ stepsLeft }: ChangeReach): string[] {
  return stepsLeft.map(({ problem, remedy }) => `But ${problem}; ${remedy}.`);
}

export function noteOnOnce(envFileBefore: UserFile): string[] {
  const note = 'The new env file says "once", so nested launches now skip the script. Delete that line to undo this.';
  return bringsOnceToScript(envFileBefore) ? [note] : [];
}

function summary(variables: readonly Outcome[], file: string, dryRun: boolean): string[] {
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
