// Where in a startup file each of setup's lines goes.

import { basename } from 'node:path';
import { toBytes, toText } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { decodeText } from '../../launch/config/text.ts';
import { shellFile } from '../../shell/files.ts';
import { callsHook } from '../../shell/hook-calls.ts';
import { isStarter } from '../../shell/observe/stand-ins.ts';
import { type ShellCode, sourcedBy } from '../../shell/reader/read.ts';
import type { Block, Command, Statement } from '../../shell/reader/tree.ts';
import { programOf, textOf } from '../../shell/reader/words.ts';
import { familyOf } from '../../shell/startup-files.ts';
import { type HookedFile, hookLine, isLineOfKind, type LineKind, splitLines, withoutHookLines } from './hook-lines.ts';

/** A `#!` line, or a first paragraph of comments. */
const HEADING = /^(#[^\n]*\n)+\r?\n|^(#!|\xef\xbb\xbf)[^\n]*\n/;
const WITH_LINES_OF_ITS_OWN = /(^|\/)\.?(bashrc|bash_profile|bash_login|profile|z(shenv|profile|shrc|login))$/;
const WRAPPERS = new Set('env nohup setsid ssh-agent dbus-launch systemd-run envshim'.split(' '));
const READS_STATUS = /\$\{?(\?|status|pipestatus|PIPESTATUS)|^(and|or)\s/;

/** The closing line stays where it is, since what the user has put after it is meant to win. */
export function withHookLines(text: Bytes, file: HookedFile, launcher: string): Bytes {
  const theirs = withoutHookLines(text);
  const lines = splitLines(theirs);
  const lineEnd = theirs.includes('\r\n') ? '\r\n' : '\n';
  const closing = linesBeforeClosing(text) ?? lines.length;
  const opening = Math.min(splitLines(HEADING.exec(theirs)?.[0] ?? '').length, closing);
  const code = shellFile(file.path, toText(decodeText(theirs)), file.reader === 'zsh' ? 'zsh' : 'sh');

  const isBetween = ({ kind, at }: Spot): boolean =>
    at >= opening && (kind === 'opening line' ? at <= closing : at < closing);
  const spots = innerSpots(file, code).filter(isBetween);
  if (file.gets !== 'neither') spots.unshift({ kind: 'opening line', at: opening, indent: '' });
  if (!file.gets) spots.push({ kind: 'closing line', at: closing, indent: '' });
  for (const { kind, at, indent } of spots.toSorted((one, other) => one.at - other.at).toReversed()) {
    if (lines[at - 1]?.endsWith('\n') === false) lines[at - 1] += lineEnd;
    lines.splice(at, 0, indent + toBytes(hookLine(kind, file, launcher)) + lineEnd);
  }
  return lines.join('');
}

/** The commands that start a desktop, a multiplexer or another shell, at once or through a function of this file. */
export function startersIn({ commands }: ShellCode): (command: Command) => boolean {
  const functions = commands
    .filter((command) => command.runsIn === 'function' && startsProgram(command))
    .flatMap(({ blocks }) => blocks.find(({ kind }) => kind === 'function')?.name ?? []);
  return (command) => startsProgram(command) || functions.includes(programOf(command) ?? '');
}

interface Spot {
  kind: LineKind;
  /** How many of the user's lines come before it. */
  at: number;
  indent: string;
}

type Side = (code: ShellCode, siblings: readonly Statement[], index: number) => Omit<Spot, 'kind'> | undefined;

function linesBeforeClosing(text: Bytes): number | undefined {
  const lines = splitLines(text);
  const at = lines.findLastIndex((line) => isLineOfKind('closing line', line));
  return at < 0 ? undefined : splitLines(withoutHookLines(lines.slice(0, at).join(''))).length;
}

function innerSpots({ gets, reader }: HookedFile, code: ShellCode): Spot[] {
  const starts = spotsAt(code, startersIn(code), before, 'before a program starts');
  if (gets) return starts;
  const enders = reader === 'fish' ? ['return', 'exit'] : ['return'];
  const ends = (command: Command): boolean => enders.includes(programOf(command) ?? '');
  // Opening anew takes in what stands after the other file's closing line.
  const readsOther = (command: Command): boolean =>
    WITH_LINES_OF_ITS_OWN.test(textOf(sourcedBy(command)?.pieces ?? []).replace(/^\/etc\/.*/, ''));
  return [
    ...spotsAt(code, readsOther, after, 'opening line'),
    ...starts,
    ...spotsAt(code, ends, before, 'before an early end'),
  ];
}

function startsProgram(command: Command): boolean {
  if (callsHook(command)) return false;
  const [program = '', ...rest] = command.words.map(({ pieces }) => basename(textOf(pieces)));
  if (program === 'exec') return rest.some((word) => !word.startsWith('{'));
  if (WRAPPERS.has(program)) return rest.some(isStarter);
  return isStarter(program) || (familyOf(program) !== undefined && rest.every((word) => word.startsWith('-')));
}

/** For each wanted command, the nearest place where a line can stand and change the meaning of nothing. */
function spotsAt(code: ShellCode, isWanted: (command: Command) => boolean, side: Side, kind: LineKind): Spot[] {
  const spots = new Map<number, Spot>();
  const lacksSpot = (siblings: readonly Statement[], takesLines: boolean): boolean =>
    siblings.filter((statement, index) => {
      if (!(statement.kind === 'command' ? isWanted(statement) : lacksSpotInside(statement))) return false;
      const spot = takesLines ? side(code, siblings, index) : undefined;
      if (spot) spots.set(spot.at, { ...spot, kind });
      return !spot;
    }).length > 0;
  const lacksSpotInside = (block: Block): boolean =>
    block.kind !== 'function' &&
    block.branches
      .flatMap(({ test, body }) => [lacksSpot(test, false), lacksSpot(body, isFenced(block))])
      .includes(true);
  lacksSpot(code.statements, true);
  return [...spots.values()];
}

/** Not a chain, a pipeline or one of zsh's short forms, whose body is a single command. */
function isFenced({ kind, text }: Block): boolean {
  return (
    ['if', 'case', 'loop', 'group'].includes(kind) && /[\s;](fi|esac|done|end|\})$/.test(text.slice(-20).trimEnd())
  );
}

const before: Side = (code, siblings, index) => {
  const first = siblings.findLast((statement, at) => {
    const isContinued = code.text.endsWith('\\\n', lineStart(code, statement));
    return at <= index && !isContinued && leadOf(code, statement).trim() === '' && !readsStatus(statement);
  });
  return first && { at: first.line - 1, indent: leadOf(code, first) };
};

const after: Side = (code, siblings, index) => {
  const last = siblings.find(({ end, text }, at) => {
    const endsLine = at >= index && /^[ \t;]?[ \t]*(#.*)?\r?(\n|$)/.test(code.text.slice(end));
    return endsLine && !text.includes('<<') && !readsStatus(siblings[at + 1]);
  });
  return last && { at: last.lastLine, indent: /^[ \t]*/.exec(leadOf(code, last))?.[0] ?? '' };
};

function readsStatus(statement: Statement | undefined): boolean {
  return READS_STATUS.test(statement?.text.split('\n', 1)[0] ?? '');
}

function leadOf(code: ShellCode, statement: Statement): string {
  return code.text.slice(lineStart(code, statement), statement.start);
}

function lineStart({ text }: ShellCode, { start }: Statement): number {
  return start === 0 ? 0 : text.lastIndexOf('\n', start - 1) + 1;
}
