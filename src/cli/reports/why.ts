import { type Answer, noteOnUnreadable } from '../../diagnose/why/answer.ts';
import type { Generation } from '../../diagnose/why/lineage.ts';
import { placeOf } from '../../diagnose/why/sentence.ts';
import { label } from '../../diagnose/why/subject.ts';
import type { ShownLine } from '../../diagnose/why/traced.ts';
import { printable } from '../../user/wording.ts';
import { colours, row } from '../output.ts';

export function sections(answer: Answer): string[][] {
  const { name, files, similar, processes, elsewhere, userManager, warnings, notes } = answer;
  const given = { set: `${name}=${files.value}`, remove: `no ${name}: they remove it`, none: `nothing for ${name}` };
  const width = Math.max(...processes.map((each) => printable(label(each)).length)) + 4;
  const lastChange = processes.findLast(({ change }) => change);
  const foreign = answer.verdict === 'overridden' || answer.verdict === 'not-set' ? lastChange : undefined;
  const inManager = userManager?.value ?? null;
  return [
    [
      'What the real shell does',
      ...(answer.trace ?? []).flatMap(({ message, line }) => [
        row('', 2, message),
        ...(line ? [`  ${lineRow(line)}`] : []),
      ]),
    ],
    [
      `The files give${files.targets.length > 0 ? `, for ${printable(files.targets.join(' and then '))}` : ''}`,
      row('', 2, given[files.action ?? 'none']),
      ...files.lines.map(lineRow),
      ...(similar ? [row('', 2, `a similar name: ${similar}`)] : []),
    ],
    [
      'What each process started with, from the login down',
      ...processes.map((each) => row(`  ${printable(label(each))}`, width, describeGeneration(each, each === foreign))),
    ],
    [
      'Other places that set it',
      ...elsewhere.map(lineRow),
      ...(inManager === null ? [] : [row('', 2, `the systemd user manager  ${name}=${inManager}`)]),
    ],
    ['Problems', ...warnings.map((message) => row(colours.yellow('  !'), 4, message))],
    ['Notes', ...notes.filter((note) => note !== noteOnUnreadable(processes)).map((note) => row('', 2, note))],
  ].filter((section) => section.length > 1);
}

function lineRow(line: ShownLine): string {
  return row('', 2, `${placeOf(line)}  ${line.text}`);
}

/** `isForeign` says that the value is not the files'. */
function describeGeneration({ value, change, loaded, unreadable }: Generation, isForeign: boolean): string {
  if (unreadable) return `could not be read (${unreadable})`;
  const marks = [loaded && 'loaded', change && `${change} here`].filter(Boolean).join(', ');
  const held = value === null ? 'not set' : change ? value || '""' : 'the same';
  if (loaded && isForeign) return `${held}  <- envshim ran here, but something else set this value`;
  return marks ? `${held}  <- ${marks}` : held;
}
