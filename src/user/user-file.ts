import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { toBuffer, toBytes, toText } from '../hosts/node/bytes.ts';
import { files } from '../hosts/node/files.ts';
import { describeErrno, failed, isAbsence } from '../launch/base/errno.ts';
import type { Bytes } from '../launch/base/system.ts';
import { decodeText, utf16Order } from '../launch/config/text.ts';
import { FILE_LIMIT } from '../launch/config/text-file.ts';
import { followLinks } from '../launch/program/launcher-file.ts';
import { realPlace } from './paths.ts';
import { shown } from './places.ts';
import { Refusal } from './refusal.ts';

const MARK = '\ufeff';

/** Such files often hold tokens. */
export const NEW_ENV_FILE_MODE = 0o600;

/** A text file that people edit, and that we may have to write back. */
export interface UserFile {
  /** Past any links, so that a link into a dotfiles repository stays one. */
  realPath: string;
  /** Undefined if the file does not exist yet. */
  stored: { bytes: Bytes; mode: number } | undefined;
  text: Bytes;
}

export function readUserFile(path: string): UserFile {
  const realPath = realPlace(toText(followLinks(files, toBytes(path))));
  const file = files.read(toBytes(path), FILE_LIMIT);
  if (failed(file) && isAbsence(file)) return { realPath, stored: undefined, text: '' };
  if (failed(file))
    throw new Refusal(`${shown(path)}: cannot be read: ${describeErrno(file)}`, 'check its owner and mode');
  if (file.info.kind !== 'file') throw new Refusal(`${shown(path)}: not a regular file`, 'name a text file');
  if (file.info.size > FILE_LIMIT) throw new Refusal(`${shown(path)}: larger than 1 MiB`, 'shorten it');
  return { realPath, stored: { bytes: file.bytes, mode: file.info.permissions }, text: decodeText(file.bytes) };
}

/** New text in the encoding and with the line ends that the file has. */
export function encodeLike({ stored }: UserFile, text: Bytes): Buffer {
  const old = stored?.bytes ?? '';
  const order = utf16Order(old);
  if (!order) {
    const mark = old.startsWith(toBytes(MARK)) ? toBytes(MARK) : '';
    return toBuffer(mark + withLineEndsOf(old.slice(mark.length), text));
  }
  const swapped = (units: Buffer): Buffer => (order === 'big' ? units.swap16() : units);
  const oldText = swapped(toBuffer(old.slice(0, old.length - (old.length % 2)))).toString('utf16le');
  const mark = oldText.startsWith(MARK) ? MARK : '';
  return swapped(Buffer.from(mark + withLineEndsOf(oldText.slice(mark.length), toText(text)), 'utf16le'));
}

/** A line that was there keeps its own end, and a new one gets that of the first line. */
function withLineEndsOf(old: string, text: string): string {
  if (!old.includes('\r')) return text;
  if (!old.includes('\n')) return text.replaceAll('\n', '\r');
  const pieces = old.split(/(\r?\n)/);
  const ends = new Map<string, string[]>();
  for (let index = pieces.length - 3; index >= 0; index -= 2) {
    const [line = '', end = ''] = pieces.slice(index, index + 2);
    if (!ends.get(line)?.push(end)) ends.set(line, [end]);
  }
  const lines = text.split('\n');
  const unended = lines.pop();
  return lines.map((line) => line + (ends.get(line)?.pop() ?? pieces[1])).join('') + unended;
}

/** Replaces a file in one step, so that a launch at that moment reads the old one or the new one. */
export function writeAtomically(path: string, content: Uint8Array | string, mode: number): void {
  fs.mkdirSync(dirname(path), { recursive: true });
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}`);
  try {
    writeDurably(draft, content, mode);
    fs.renameSync(draft, path);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
}

export function writeDurably(path: string, content: Uint8Array | string, mode: number): void {
  // Before 20.10, Node ignores the option `flush`.
  const descriptor = fs.openSync(path, 'wx', 0o600);
  try {
    fs.writeFileSync(descriptor, content);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
  fs.chmodSync(path, mode);
}
