import { toText } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { listSome } from '../../launch/report/problem.ts';
import { startingEnvironment } from '../../machine/processes.ts';
import { maskerFor, maskLine } from '../../user/secrets.ts';
import { similarName } from '../../user/similar.ts';
import { allGiven } from '../given.ts';
import { askDesktop, runningDesktops } from '../running-desktops.ts';
import { type Line, notesOnUnread } from '../setting-lines.ts';
import { findCulprit } from './culprit.ts';
import { otherPlaces, type Place, readProfiles, valueInUserManager } from './elsewhere.ts';
import { findGivenValue } from './given-value.ts';
import { type Facts, type Finding, judge, missingEntries, VERDICTS } from './judge.ts';
import { type Generation, traceLineage } from './lineage.ts';
import type { FullFacts } from './phrases.ts';
import { sentenceFor } from './sentence.ts';
import { label, type Subject } from './subject.ts';
import { type ShownLine, type Traced, traceName } from './traced.ts';

/** What `why --json` prints. Everything in it is masked already. */
export interface Answer {
  name: string;
  verdict: (typeof VERDICTS)[Finding];
  message: string;
  pid: number;
  value: string | null;
  files: { action: 'set' | 'remove' | null; value: string | null; targets: string[]; lines: ShownLine[] };
  similar: string | null;
  processes: Generation[];
  elsewhere: (ShownLine & Pick<Place, 'kind'>)[];
  /** Null if none answers. */
  userManager: { value: string | null } | null;
  /** Null unless a trace was asked for. */
  trace: Traced[] | null;
  warnings: string[];
  notes: string[];
}

export async function answerWhy(name: string, asked: Subject, { reveal = false, trace = false }): Promise<Answer> {
  const running = runningDesktops().find(({ process }) => process.pid === asked.process.pid);
  const desktop = running && (await askDesktop(running));
  const subject = desktop ? { ...asked, environment: desktop.present } : asked;
  const lineage = traceLineage(name, subject);
  const [given, inUserManager] = await Promise.all([findGivenValue(name, subject), valueInUserManager(name)]);
  const facts: Facts = { name, subject, given, lineage, desktop };
  const finding = await judge(facts);
  const profiles = readProfiles();
  const elsewhere = otherPlaces(name, profiles, given.lines.at(-1));
  const givenNames = finding === 'not given' ? (await allGiven(given.context, given.loaded)).keys() : [];
  const similar = similarName(name, [...givenNames]);

  const mask = maskerFor(subject.environment, given.loaded.base.with(given.loaded.given));
  let isMasked = false;
  const hide = (text: string, masked: string): string => {
    isMasked ||= !reveal && masked !== text;
    return reveal ? text : masked;
  };
  const showText = (text: string): string => hide(text, mask(name, text));
  const show = (value: Bytes): string => showText(toText(value));
  const showIfSet = (value: Bytes | null | undefined): string | null =>
    typeof value === 'string' ? show(value) : null;
  const showLine = ({ file, line, text }: Line): ShownLine => ({ file, line, text: hide(text, maskLine(text)) });

  const full = { ...facts, elsewhere, inUserManager, similar, show };
  const message = sentenceFor(finding, full);

  return {
    name,
    verdict: VERDICTS[finding],
    message,
    pid: subject.process.pid,
    value: showIfSet(subject.environment.get(name)),
    files: {
      action: given.value === undefined ? null : given.value === null ? 'remove' : 'set',
      value: showIfSet(given.value),
      targets: given.targets,
      lines: given.lines.map(showLine),
    },
    similar: similar ?? null,
    processes: lineage.map((each) => ({ ...each, value: showIfSet(each.value) })),
    elsewhere: elsewhere.map((place) => ({ kind: place.kind, ...showLine(place) })),
    userManager: inUserManager === undefined ? null : { value: inUserManager && showText(inUserManager) },
    trace: trace ? await traceName(name, { showText, showLine }) : null,
    warnings: given.context.warnings.map(({ message }) => message),
    notes: [
      ...notesOn(facts, finding),
      ...(!trace && lacksLine(full, finding)
        ? [`To see which line of a startup file sets it, run "envshim why ${name} --trace".`]
        : []),
      ...notesOnUnread(profiles).map((note) => `${note}.`),
      ...(isMasked ? ['Values that look secret are masked; --reveal shows them.'] : []),
    ],
  };
}

/** Whether reading has not found the line that is behind the answer. */
function lacksLine(facts: FullFacts, finding: Finding): boolean {
  const { name, subject, given, elsewhere } = facts;
  if (finding !== 'overridden') return given.lines.length === 0 && given.value === undefined && elsewhere.length === 0;
  const value = subject.environment.get(name);
  return !findCulprit(facts, value, value !== undefined && missingEntries(facts) !== undefined);
}

export function noteOnUnreadable(lineage: readonly Generation[]): string | false {
  const unread = lineage.filter(({ unreadable }) => unreadable).map(label);
  return unread.length > 0 && `Could not read ${unread.join(', ')}.`;
}

function notesOn({ name, subject, lineage }: Facts, finding: Finding): string[] {
  const { process, environment, namesakes, isCaller, isTrusted } = subject;
  const differing = namesakes.filter((each) => {
    const theirs = startingEnvironment(each);
    return typeof theirs !== 'string' && theirs.get(name) !== environment.get(name);
  });
  const isShell = !isCaller && isShellName(process.name) && finding !== 'unseen';
  return [
    noteOnUnreadable(lineage),
    namesakes.length > 0 &&
      `This program also runs as pid ${listSome(namesakes.map(({ pid }) => pid))}; choose with --pid.`,
    differing.length > 0 && `${name} is different in pid ${listSome(differing.map(({ pid }) => pid))}.`,
    isShell && `This is what the shell started with. For what it has now, run "envshim why ${name}" in it.`,
    !isTrusted && "The process is another account's or in a sandbox, so the files were tried in your own environment.",
  ].filter((note) => note !== false);
}
