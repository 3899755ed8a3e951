// What to do so that a process gets what the files give.

import { basename } from 'node:path';
import { isText, quoteIfNeeded, toText } from '../../hosts/node/bytes.ts';
import { isIdentifier } from '../../launch/base/environment.ts';
import { isSwitchedOn } from '../../launch/base/own-variables.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { fishQuote } from '../../launch/script/shells/fish.ts';
import { hasLoaded } from '../../launch/session/marks.ts';
import { userServiceOf } from '../../machine/processes.ts';
import { hasShimFirst } from '../../machine/programs.ts';
import { printable } from '../../user/wording.ts';
import { oldLauncherInTheWay } from '../old-launcher.ts';
import { type AskedDesktop, hasWayIn, reachedPrograms } from '../running-desktops.ts';
import { missingEntries, stepForDesktop } from './judge.ts';
import type { FullFacts } from './phrases.ts';

/** What to type in the asking shell. Undefined for any other process, and for a value that cannot be shown as it is. */
export function commandToGive({ name, subject, show }: FullFacts, value: Bytes | null | undefined): string | undefined {
  const shell = subject.process.name;
  if (!subject.isCaller || !isShellName(shell) || !isIdentifier(name) || value === undefined) return undefined;
  if (value === null) return shell === 'fish' ? `set -e ${name}` : `unset ${name}`;
  const text = toText(value);
  if (!isText(value) || printable(show(value)) !== text) return undefined;
  return shell === 'fish' ? `set -gx ${name} ${fishQuote(text)}` : `export ${name}=${quoteIfNeeded(text)}`;
}

export function drop(facts: FullFacts): string {
  const here = commandToGive(facts, null);
  return here
    ? `run "${here}"`
    : `restart ${facts.subject.process.name} with "env -u ${facts.name}" in front of its command`;
}

/** What an ancestor has changed comes down again with every restart. */
export function wayToStartOver({ subject, lineage }: FullFacts): string {
  if (!subject.isCaller) return 'restart it, from a new login if need be';
  const isOwnDoing = lineage.at(-1)?.change || lineage.at(-1)?.loaded;
  return isOwnDoing && isShellName(subject.process.name) ? 'open a new terminal' : 'log in again';
}

/** A load cannot take back what no record tells of, nor anything under a script without `once`. */
export function renew(facts: FullFacts): string {
  const step = oldLauncherInTheWay(facts.given.loaded.configuration);
  if (step) return `${step.remedy}, since ${step.problem}`;
  if (facts.desktop) return renewDesktop(facts, facts.desktop);
  const { record, value, loaded } = facts.given;
  const { script, settings } = loaded.configuration;
  const takesBack = record && (settings.once || !script);
  const needsTakingBack = value === undefined || missingEntries(facts)?.length === 0;
  return needsTakingBack && !takesBack ? 'log in again' : reload(facts);
}

function renewDesktop(facts: FullFacts, desktop: AskedDesktop): string {
  const step = stepForDesktop(facts, desktop);
  if (step) return step.remedy;
  // With its way in open, it lacks only a change that no file shows.
  return hasWayIn(desktop.process.name)
    ? 'run "envshim reload"'
    : `edits reach ${reachedPrograms(desktop)}, and for the rest log in again`;
}

export function reload({ subject: { process, environment, isCaller }, given }: FullFacts): string {
  const first = isSwitchedOn(environment, 'ENVSHIM_DISABLE') ? 'unset ENVSHIM_DISABLE, then ' : '';
  if (isCaller) {
    const target = given.record ? undefined : given.targets.at(-1);
    const print = `envshim print${target ? ` --target ${quoteIfNeeded(target)}` : ''}`;
    if (process.name === 'fish') return `${first}run '${print} --format fish | source'`;
    if (isShellName(process.name)) return `${first}run 'eval "$(${print})"'`;
  }
  const unit = userServiceOf(process);
  if (unit) return `${first}run "envshim publish" and "systemctl --user restart ${quoteIfNeeded(unit)}"`;
  // With no edit to tell it so, a shim may serve the earlier result again.
  const { configuration } = given.loaded;
  const mayReuse = hasLoaded(environment, configuration.fingerprint());
  const shimmed = [process.name, basename(process.args[0] ?? '')].find(hasShimFirst);
  if (shimmed && !(mayReuse && (configuration.settings.once || configuration.settings.cache)))
    return `${first}restart ${shimmed}, whose shim comes first on PATH`;
  return `${first}restart ${isCaller ? 'it' : process.name} with "envshim run" in front of its command`;
}
