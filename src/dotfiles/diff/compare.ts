import { structuredPatch } from 'diff';
import { decodeText, decodeUtf8 } from '../../launch/config/text.ts';
import type { ListedLink } from '../../manifest/entries.ts';
import { type Disk, type Entry, isSameFile } from '../../plan/disk.ts';
import { shown } from '../../user/places.ts';
import { describeError } from '../../user/refusal.ts';
import { contentFor, modeFor } from '../through.ts';

/** Beyond this many changed lines a diff takes long to work out, and nobody reads it. */
const MOST_EDITS = 4000;

/** How what is at `path` differs from its source. */
export interface Difference {
  path: string;
  source: string;
  kind: 'text' | 'binary' | 'encoding' | 'mode' | 'type' | 'large' | 'unreadable';
  message: string;
  /** For `text`: the unified diff that turns the source into the file. */
  patch?: string;
}

type Verdict = Omit<Difference, 'path' | 'source'>;

/** Undefined if there is no difference, or nothing at `path`. A listed copy may be meant to differ from its source. */
export function compare(disk: Disk, path: string, source: string, link?: ListedLink): Difference | undefined {
  const [entry, original] = [disk.entryAt(path), disk.target(source)];
  if (!entry || disk.realPath(path) === disk.realPath(source) || isSameFile(entry, original)) return undefined;
  if (entry.kind === 'folder' && original?.kind === 'folder') {
    const message = `${shown(path)} is a folder in the way of the link to ${shown(source)}; name a file in it to compare that`;
    return { path, source, kind: 'type', message };
  }
  if (entry.kind !== 'file' || original?.kind !== 'file') {
    const message = `${shown(path)} ${describe(entry)}, and its source ${shown(source)} ${describe(original)}`;
    return { path, source, kind: 'type', message };
  }
  try {
    const [content, mode] = link ? [contentFor(link, disk), modeFor(link, disk)] : [disk.read(source), original.mode];
    const verdict =
      compareContents(content, disk.read(path), source, path) ?? compareModes(original, mode, entry, source, path);
    return verdict && { path, source, ...verdict };
  } catch (error) {
    return { path, source, kind: 'unreadable', message: `${shown(path)} cannot be compared: ${describeError(error)}` };
  }
}

function compareContents(original: Buffer, content: Buffer, source: string, path: string): Verdict | undefined {
  if (original.equals(content)) return undefined;
  const differs = `${shown(path)} differs from ${shown(source)}`;
  const [before, after] = [textOf(original), textOf(content)];
  if (before === undefined || after === undefined) return { kind: 'binary', message: `${differs} (binary)` };
  if (before === after) return { kind: 'encoding', message: `${differs} only in its encoding or line ends` };
  const patch = unifiedDiff([source, before], [path, after]);
  return patch
    ? { kind: 'text', message: differs, patch }
    : { kind: 'large', message: `${differs} in more than ${MOST_EDITS} lines` };
}

type Version = [path: string, text: string];

/** Undefined if too much differs. */
export function unifiedDiff([from, before]: Version, [to, after]: Version): string | undefined {
  const hunks = structuredPatch('', '', before, after, '', '', { context: 3, maxEditLength: MOST_EDITS })?.hunks;
  const lines = hunks?.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`,
    ...lines,
  ]);
  return lines && [`--- ${shown(from)}`, `+++ ${shown(to)}`, ...lines, ''].join('\n');
}

function compareModes(
  original: Entry,
  wanted: number,
  entry: Entry,
  source: string,
  path: string,
): Verdict | undefined {
  if (wanted === entry.mode) return undefined;
  const other = wanted === original.mode ? `${shown(source)} has` : 'the manifest asks for';
  const message = `${shown(path)} has mode ${entry.mode.toString(8)}, and ${other} ${wanted.toString(8)}`;
  return { kind: 'mode', message };
}

/** Undefined for a binary file. What is not Unicode is read as Latin-1, in which any byte is a character. */
export function textOf(content: Buffer): string | undefined {
  const bytes = decodeText(content.toString('latin1'));
  const isBinary = bytes.includes('\0') || (content.includes(0) && !content.includes('\n'));
  return isBinary ? undefined : (decodeUtf8(bytes) ?? bytes);
}

/** An empty range is named by the line before it. */
function range(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}

function describe(entry: Entry | undefined): string {
  if (!entry) return 'does not exist';
  if (entry.destination !== undefined) return `is a link to ${shown(entry.destination)}`;
  return entry.kind === 'other' ? 'is a socket, pipe or device' : `is a ${entry.kind}`;
}
