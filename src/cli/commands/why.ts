import { type Answer, answerWhy, type ShownLine } from '../../diagnose/why/answer.ts';
import type { Generation } from '../../diagnose/why/lineage.ts';
import { placeOf } from '../../diagnose/why/sentence.ts';
import { findSubject, label } from '../../diagnose/why/subject.ts';
import { isInsideScript } from '../../launch/script/exemption.ts';
import { contextFor } from '../../user/loading.ts';
import { Refusal, WrongUsage } from '../../user/refusal.ts';
import { printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { variableOperands } from '../operands.ts';
import { colours, row, say, sayJson } from '../output.ts';

export default async function why(options: Options): Promise<number> {
  const [operand] = variableOperands(options.operands);
  if (!operand || operand.value !== undefined) throw new WrongUsage('why takes a name without a value');
  if (isInsideScript(contextFor())) throw new Refusal('why runs the script, so the script cannot run why');

  const answer = await answerWhy(operand.name, findSubject(options), options.reveal ?? false);
  if (options.json) sayJson(answer);
  else {
    // The sentence is not folded, because it may hold a command to copy.
    const blocks = sections(answer).map(([title, ...lines]) => [colours.bold(title), ...lines].join('\n'));
    say([printable(answer.message), ...blocks].join('\n\n'));
  }
  return answer.verdict === 'ok' ? 0 : 1;
}

function sections(answer: Answer): string[][] {
  const { name, files, similar, processes, elsewhere, userManager, warnings, notes } = answer;
  const given = { set: `${name}=${files.value}`, remove: `no ${name}: they remove it`, none: `nothing for ${name}` };
  const width = Math.max(...processes.map((each) => printable(label(each)).length)) + 4;
  const lastChange = processes.findLast(({ change }) => change);
  const foreign = answer.verdict === 'overridden' || answer.verdict === 'not-set' ? lastChange : undefined;
  const inManager = userManager?.value ?? null;
  return [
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
    ['Notes', ...notes.map((note) => row('', 2, note))],
  ].filter((section) => section.length > 1);
}

function lineRow(line: ShownLine): string {
  return row('', 2, `${placeOf(line)}  ${line.text}`);
}

/** `isForeign` says that the value is not the files'. */
function describeGeneration({ value, change, loaded, unreadable }: Generation, isForeign: boolean): string {
  if (unreadable) return `? (${unreadable})`;
  const marks = [loaded && 'loaded', change && `${change} here`].filter(Boolean).join(', ');
  const held = value === null ? 'not set' : change ? value || '""' : 'the same';
  if (loaded && isForeign) return `${held}  <- loaded here, but this is not from the load`;
  return marks ? `${held}  <- ${marks}` : held;
}
