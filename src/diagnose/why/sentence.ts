// The one sentence that `why` starts with: the cause, and then the remedy.

import { toText } from '../../hosts/node/bytes.ts';
import { whenShellsLoad } from '../../install/setup/reach.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { listSome } from '../../launch/report/problem.ts';
import { ancestorLoad } from '../../launch/session/marks.ts';
import { userServiceOf } from '../../machine/processes.ts';
import { meaningfulSpans } from '../../shell/effects.ts';
import { contextFor } from '../../user/loading.ts';
import { shown } from '../../user/places.ts';
import { howToDrop } from '../review/profile-line.ts';
import { type Line, scriptOf } from '../setting-lines.ts';
import { findCulprit } from './culprit.ts';
import { type Finding, missingEntries, nonNumber, reservingShell } from './judge.ts';
import { type FullFacts, has, state, who } from './phrases.ts';
import { commandToGive, drop, reload, renew, wayToStartOver } from './remedies.ts';
import { label } from './subject.ts';

/** Nobody should be told to drop these. */
const FROM_THE_LOGIN = /^(PATH|HOME|USER|LOGNAME|SHELL|TERM|LANG|(WAYLAND_)?DISPLAY|XAUTHORITY|XDG_\w+|DBUS_\w+)$/;

type Wording = [cause: string, remedy: string];

export function sentenceFor(finding: Finding, facts: FullFacts): string {
  const [cause, remedy] = wordingFor(finding, facts);
  return `${cause}; ${remedy}.`;
}

export function placeOf({ file, line }: Pick<Line, 'file' | 'line'>): string {
  return `${shown(file)}:${line}`;
}

function wordingFor(finding: Finding, facts: FullFacts): Wording {
  const { name, subject } = facts;
  switch (finding) {
    case 'matches':
      return matches(facts);
    case 'differs each run':
      return [
        `${who(facts)} has the ${name} that its load gave, and the files give another on each run`,
        'there is nothing to do',
      ];
    case 'handed on':
      return [
        `${who(facts)} started before the latest edit, but the programs that it starts now ${typeof facts.given.value === 'string' ? `get ${name} as the files have it` : `do not get ${name} from the files`}`,
        'there is nothing to do',
      ];
    case "desktop's own":
      return [
        `${who(facts)} hands on the ${name} of its session, which no edit replaces`,
        `to give one program another, put "env ${name}=VALUE" in front of its command`,
      ];
    case 'not given':
      return notGiven(facts);
    case 'kept':
      return [
        `${state(facts)} and no load takes it back since ${facts.given.kept?.reason}`,
        `to drop it, ${drop(facts)}`,
      ];
    case 'never loaded':
      if (facts.desktop)
        return [
          `${state(facts)} because no load came before it`,
          'run "envshim setup desktop", then log in again once',
        ];
      return [
        `${state(facts)} because no load came before it`,
        isOlderThanHook(facts)
          ? `${reload(facts)}, or open a new terminal, whose shell has the hook`
          : `${reload(facts)}, and run "envshim setup" to reach every program from the next login`,
      ];
    case 'disabled':
      return [`${state(facts)} because ENVSHIM_DISABLE is set, which switches loading off`, reload(facts)];
    case 'load unfinished':
      return [`${state(facts)} because the load before it did not run to its end`, reload(facts)];
    case 'other files':
      return otherFiles(facts);
    case 'edited':
      return [`${state(facts)} because it was loaded before the latest edit`, renew(facts)];
    case 'drifted':
      return drifted(facts);
    case 'overridden':
      return overridden(facts);
    case 'project':
      return [
        `${state(facts)} because it is in a project that decides ${name}`,
        subject.isCaller ? 'what the files give shows once you leave the project' : 'restart it outside the project',
      ];
    case 'no number':
      return [`${state(facts)} because ${nonNumber(facts)?.problem}`, `${nonNumber(facts)?.remedy}`];
    case 'reserved':
      return [
        `${state(facts)} because the shell ${reservingShell(facts)?.name} reserves that name`,
        `choose another name, or give it to one program with "env ${name}=VALUE PROGRAM"`,
      ];
    case 'unseen':
      return [
        `${label(subject.process)} is a shell whose startup evaluates the hook, and what a shell loads after its start cannot be seen from outside`,
        `run "envshim why ${name}" in that shell`,
      ];
  }
}

function isOlderThanHook({ subject }: FullFacts): boolean {
  return subject.isCaller && isShellName(subject.process.name) && whenShellsLoad() === 'prompt';
}

function matches(facts: FullFacts): Wording {
  const { name, subject, given } = facts;
  const what = missingEntries(facts)
    ? `has the entries that the files give for ${name}`
    : `${has(facts)}, as the files say`;
  const cause = `${who(facts)} ${given.isOnlyDefault ? `${has(facts)}, which the files leave as it is` : what}`;
  if (given.loaded.hasFailed)
    return [
      `${who(facts)} has the last good value of ${name}, but the files do not load cleanly now`,
      'mend the problem below',
    ];
  if (given.kept && given.lines.length === 0)
    return [
      `${who(facts)} ${has(facts)} from an earlier run of the script, and no load takes it back since ${given.kept.reason}`,
      `if it is no longer wanted, ${drop(facts)}`,
    ];
  return [
    cause + (ancestorLoad(subject.environment) ? '' : ', though no load came before it'),
    'there is nothing to do',
  ];
}

function notGiven(facts: FullFacts): Wording {
  const { name, subject, similar } = facts;
  const { lines, loaded, targets, context } = facts.given;
  const cause = `The files do not give ${name}`;
  const last = lines.at(-1);
  const set = `run "envshim set ${name}=VALUE"`;
  const failure = context.warnings.find(({ fatal }) => fatal);
  if (failure) return [`${cause}, and ${shown(toText(failure.file))} does not load cleanly`, 'mend the problem below'];
  if (!last && subject.environment.has(name)) return fromElsewhere(facts);
  if (!last) return similar ? [`${cause}, but they give ${similar}`, `correct the spelling, or ${set}`] : [cause, set];

  const place = placeOf(last);
  const script = scriptOf(loaded.configuration);
  const printsAll = script && meaningfulSpans(script).some(({ text }) => /\b(printenv|env)\b/.test(text));
  const passesExports = loaded.configuration.settings.exports || printsAll;
  const printIt = 'end the script with "printenv"';
  const isExporting = ({ shell }: Line): boolean => shell?.assignments.some(({ isExported }) => isExported) ?? false;
  if (last.shell?.assignments.some(({ value }) => value.length > 0) && !lines.some(isExporting)) {
    const exportIt = last.shell.file.syntax === 'fish' ? 'write "set -gx" there' : 'put "export" in front of it';
    return [
      `${cause}, because ${place} assigns it without export`,
      passesExports ? exportIt : `${exportIt}, and ${printIt}`,
    ];
  }
  if (!passesExports && isExporting(last))
    return [`${cause}, because ${place} exports it but the script does not print it`, printIt];
  const whom = targets.length > 0 ? ` for the target ${listSome(targets)}` : '';
  return [`${cause}${whom}, although ${place} names it`, `check what leads to that line, or ${set}`];
}

function fromElsewhere(facts: FullFacts): Wording {
  const { name, elsewhere } = facts;
  const cause = `${who(facts)} ${has(facts)} from elsewhere, as the files do not give ${name}`;
  if (FROM_THE_LOGIN.test(name)) return [cause, 'there is nothing to do'];
  return [cause, `to drop it, ${drop(facts)}${elsewhere.length > 0 ? ', and see the other places below' : ''}`];
}

function otherFiles(facts: FullFacts): Wording {
  const { name, subject } = facts;
  if (!subject.process.isOwn)
    return [
      `${state(facts)} because it runs as another account, which your files do not reach`,
      `run "envshim why ${name}" as that account`,
    ];
  const folder = toText(contextFor('', subject.environment).directories.config ?? '');
  return [`${state(facts)} because it was loaded from other files, those in ${shown(folder)}`, `set ${name} there`];
}

function drifted(facts: FullFacts): Wording {
  const unwatched = facts.given.lines.findLast(({ isWatched }) => !isWatched);
  const cause = `${state(facts)} because something that the script reads has changed since the load`;
  if (!unwatched) return [cause, renew(facts)];
  return [cause, `${renew(facts)}, and add ${shown(unwatched.file)} to the "watch" setting so that its edits count`];
}

function overridden(facts: FullFacts): Wording {
  const { name, subject, elsewhere, inUserManager } = facts;
  const value = subject.environment.get(name);
  const isList = value !== undefined && missingEntries(facts) !== undefined;
  const cause = `${state(facts)} because it was ${value === undefined ? 'removed' : 'changed'} after the load`;
  const again = wayToStartOver(facts);

  if (userServiceOf(subject.process) && value !== undefined && inUserManager === toText(value))
    return [`${cause}, in the user manager`, reload(facts)];
  const culprit = findCulprit(facts, value, isList);
  if (culprit) {
    const { file, assignment } = culprit;
    const blamed = `${cause}, as ${placeOf({ file: file.path, line: assignment.line })} does`;
    if (!isList) return [blamed, `${howToDrop(file, assignment, 'delete')} and ${again}`];
    if (!file.path.startsWith('/etc/')) return [blamed, `keep $${name} in that line and ${again}`];
    return [blamed, `run "envshim setup shell", whose hook has the last word, and ${again}`];
  }
  const command = isList ? undefined : commandToGive(facts, facts.given.value);
  const back = `to get back what the files give, ${command ? `run "${command}"` : again}`;
  const hasSuspects = elsewhere.some(({ kind }) => kind === 'profile');
  const forGood = hasSuspects ? ', and see whether one of the other places below changes it' : '';
  return [`${cause}${whereChanged(facts)}`, back + forGood];
}

function whereChanged({ lineage }: FullFacts): string {
  const at = lineage.findLastIndex(({ change, loaded }) => change !== null || loaded);
  const changed = lineage[at];
  if (!changed || changed.pid === process.pid) return '';
  return `, by the time that ${label(changed)} started`;
}
