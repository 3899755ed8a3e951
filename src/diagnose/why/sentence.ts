// The one sentence that `why` starts with: the cause, and then the remedy.

import { toText } from '../../hosts/node/bytes.ts';
import { whenShellsLoad } from '../../install/setup/reach.ts';
import { withoutCommentLines } from '../../launch/config/words.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { listSome } from '../../launch/report/problem.ts';
import { ancestorLoad } from '../../launch/session/marks.ts';
import { userServiceOf } from '../../machine/processes.ts';
import type { Line } from '../../shell/shell-text.ts';
import { contextFor } from '../../user/loading.ts';
import { shown } from '../../user/places.ts';
import { howToDrop } from '../review/profile-line.ts';
import { findCulprit, linesOf } from './culprit.ts';
import { type Finding, missingEntries, reservingShell } from './judge.ts';
import { has, type Story, state, who } from './phrases.ts';
import { commandToGive, drop, reload, renew, wayToStartOver } from './remedies.ts';
import { label } from './subject.ts';

/** Nobody should be told to drop these. */
const FROM_THE_LOGIN = /^(PATH|HOME|USER|LOGNAME|SHELL|TERM|LANG|(WAYLAND_)?DISPLAY|XAUTHORITY|XDG_\w+|DBUS_\w+)$/;

type Wording = [cause: string, remedy: string];

export function sentenceFor(finding: Finding, story: Story): string {
  const [cause, remedy] = wordingFor(finding, story);
  return `${cause}; ${remedy}.`;
}

export function placeOf({ file, line }: Line): string {
  return `${shown(file)}:${line}`;
}

function wordingFor(finding: Finding, story: Story): Wording {
  const { name, subject } = story;
  switch (finding) {
    case 'matches':
      return matches(story);
    case 'differs each run':
      return [
        `${who(story)} has the ${name} that its load gave, and the files give another on each run`,
        'there is nothing to do',
      ];
    case 'not given':
      return notGiven(story);
    case 'kept':
      return [
        `${state(story)} and no load takes it back since ${story.offer.kept?.reason}`,
        `to drop it, ${drop(story)}`,
      ];
    case 'never loaded':
      return [
        `${state(story)} because no load came before it`,
        isOlderThanHook(story)
          ? `${reload(story)}, or open a new terminal, whose shell has the hook`
          : `${reload(story)}, and run "envshim setup" to reach every program from the next login`,
      ];
    case 'disabled':
      return [`${state(story)} because ENVSHIM_DISABLE is set, which switches loading off`, reload(story)];
    case 'load unfinished':
      return [`${state(story)} because the load before it did not run to its end`, reload(story)];
    case 'other files':
      return otherFiles(story);
    case 'edited':
      return [`${state(story)} because it was loaded before the latest edit`, renew(story)];
    case 'drifted':
      return drifted(story);
    case 'overridden':
      return overridden(story);
    case 'reserved':
      return [
        `${state(story)} because the shell ${reservingShell(story)?.name} reserves that name`,
        `choose another name, or give it to one program with "env ${name}=VALUE PROGRAM"`,
      ];
    case 'unseen':
      return [
        `${label(subject.process)} is a shell whose startup evaluates the hook, and what a shell loads after its start cannot be seen from outside`,
        `run "envshim why ${name}" in that shell`,
      ];
  }
}

function isOlderThanHook({ subject }: Story): boolean {
  return subject.isCaller && isShellName(subject.process.name) && whenShellsLoad() === 'prompt';
}

function matches(story: Story): Wording {
  const { name, subject, offer } = story;
  const what = missingEntries(story)
    ? `has the entries that the files give for ${name}`
    : `${has(story)}, as the files say`;
  const cause = `${who(story)} ${offer.isOnlyDefault ? `${has(story)}, which the files leave as it is` : what}`;
  if (offer.loaded.hasFailed)
    return [
      `${who(story)} has the last good value of ${name}, but the files do not load cleanly now`,
      'mend the problem below',
    ];
  if (offer.kept && offer.lines.length === 0)
    return [
      `${who(story)} ${has(story)} from an earlier run of the script, and no load takes it back since ${offer.kept.reason}`,
      `if it is no longer wanted, ${drop(story)}`,
    ];
  return [
    cause + (ancestorLoad(subject.environment) ? '' : ', though no load came before it'),
    'there is nothing to do',
  ];
}

function notGiven(story: Story): Wording {
  const { name, subject, similar } = story;
  const { lines, loaded, targets, context } = story.offer;
  const cause = `The files do not give ${name}`;
  const last = lines.at(-1);
  const set = `run "envshim set ${name}=VALUE"`;
  const failure = context.warnings.find(({ fatal }) => fatal);
  if (failure) return [`${cause}, and ${shown(toText(failure.file))} does not load cleanly`, 'mend the problem below'];
  if (!last && subject.environment.has(name)) return fromElsewhere(story);
  if (!last) return similar ? [`${cause}, but they give ${similar}`, `correct the spelling, or ${set}`] : [cause, set];

  const place = placeOf(last);
  const exporting = /\bexport\b|^set +(-\w+ +)*(-\w*x|--export)|\b(declare|typeset) +-\w*x/;
  const { script, settings } = loaded.configuration;
  const passesExports = settings.exports || /\b(printenv|env)\b/.test(withoutCommentLines(script?.text ?? ''));
  const printIt = 'end the script with "printenv"';
  if (last.isBare && !lines.some(({ text }) => exporting.test(text))) {
    const exportIt = last.text.startsWith('set ') ? 'write "set -gx" there' : 'put "export" in front of it';
    return [
      `${cause}, because ${place} assigns it without export`,
      passesExports ? exportIt : `${exportIt}, and ${printIt}`,
    ];
  }
  if (!passesExports && exporting.test(last.text))
    return [`${cause}, because ${place} exports it but the script does not print it`, printIt];
  const whom = targets.length > 0 ? ` for the target ${listSome(targets)}` : '';
  return [`${cause}${whom}, although ${place} names it`, `check what leads to that line, or ${set}`];
}

function fromElsewhere(story: Story): Wording {
  const { name, elsewhere } = story;
  const cause = `${who(story)} ${has(story)} from elsewhere, as the files do not give ${name}`;
  if (FROM_THE_LOGIN.test(name)) return [cause, 'there is nothing to do'];
  return [cause, `to drop it, ${drop(story)}${elsewhere.length > 0 ? ', and see the other places below' : ''}`];
}

function otherFiles(story: Story): Wording {
  const { name, subject } = story;
  if (!subject.process.isOwn)
    return [
      `${state(story)} because it runs as another account, which your files do not reach`,
      `run "envshim why ${name}" as that account`,
    ];
  const folder = toText(contextFor('', subject.environment).directories.config ?? '');
  return [`${state(story)} because it was loaded from other files, those in ${shown(folder)}`, `set ${name} there`];
}

function drifted(story: Story): Wording {
  const unwatched = story.offer.lines.findLast(({ isWatched }) => !isWatched);
  const cause = `${state(story)} because something that the script reads has changed since the load`;
  if (!unwatched) return [cause, renew(story)];
  return [cause, `${renew(story)}, and add ${shown(unwatched.file)} to the "watch" setting so that its edits count`];
}

function overridden(story: Story): Wording {
  const { name, subject, elsewhere, inUserManager } = story;
  const value = subject.environment.get(name);
  const isList = value !== undefined && missingEntries(story) !== undefined;
  const cause = `${state(story)} because it was ${value === undefined ? 'removed' : 'changed'} after the load`;
  const again = wayToStartOver(story);

  if (userServiceOf(subject.process) && value !== undefined && inUserManager === toText(value))
    return [`${cause}, in the user manager`, reload(story)];
  const culprit = findCulprit(story, value, isList);
  if (culprit && !(isList && culprit.file.startsWith('/etc/')))
    return [
      `${cause}, as ${placeOf(culprit)} does`,
      `${isList ? `keep $${name} in that line` : howToDrop(linesOf(culprit), culprit.line - 1, name, 'delete')} and ${again}`,
    ];
  if (culprit)
    return [
      `${cause}, as ${placeOf(culprit)} does`,
      `run "envshim setup shell", whose hook has the last word, and ${again}`,
    ];
  const command = isList ? undefined : commandToGive(story, story.offer.value);
  const back = `to get back what the files give, ${command ? `run "${command}"` : again}`;
  const hasSuspects = elsewhere.some(({ kind }) => kind === 'profile');
  const forGood = hasSuspects ? ', and see whether one of the other places below changes it' : '';
  return [`${cause}${whereChanged(story)}`, back + forGood];
}

function whereChanged({ lineage }: Story): string {
  const at = lineage.findLastIndex(({ change, loaded }) => change !== null || loaded);
  const changed = lineage[at];
  if (!changed || changed.pid === process.pid) return '';
  return `, by the time that ${label(changed)} started`;
}
