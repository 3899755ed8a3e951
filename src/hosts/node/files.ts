import * as fs from 'node:fs';
import { EIO, type Errno } from '../../launch/base/errno.ts';
import { FileStatus } from '../../launch/base/file-info.ts';
import type { Bytes, FileContent, FileInfo, Files } from '../../launch/base/system.ts';
import { toBuffer } from './bytes.ts';

const { O_APPEND, O_CREAT, O_EXCL, O_NOCTTY, O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_WRONLY, X_OK } = fs.constants;
const CAUTIOUS = O_NONBLOCK | O_NOCTTY;

export const files: Files = {
  stat: (path, link) => attempt(() => infoOf((link ? fs.lstatSync : fs.statSync)(toBuffer(path), { bigint: true }))),
  checkExecutable: (path) => attempt(() => void fs.accessSync(toBuffer(path), X_OK)),
  readLink: (path) => attempt(() => fs.readlinkSync(toBuffer(path), 'latin1')),
  read: (path, limit) => withFile(path, O_RDONLY, (descriptor) => readOpened(descriptor, limit)),
  list: (path, most) => attempt(() => list(path, most)),

  hold: (path) =>
    attempt(() => {
      const descriptor = fs.openSync(toBuffer(path), O_RDONLY | CAUTIOUS);
      const { id } = infoOf(fs.fstatSync(descriptor, { bigint: true }));
      return { descriptor, id, release: () => fs.closeSync(descriptor) };
    }),

  write(path, bytes, mode) {
    const flags = O_WRONLY | O_CREAT | O_NOFOLLOW | (mode === 'append' ? O_APPEND : O_EXCL);
    return withFile(path, flags, (descriptor) => void fs.writeFileSync(descriptor, toBuffer(bytes)));
  },

  rename: (from, to) => attempt(() => void fs.renameSync(toBuffer(from), toBuffer(to))),
  remove: (path) => attempt(() => void fs.unlinkSync(toBuffer(path))),
  makeDirectory: (path) => attempt(() => void fs.mkdirSync(toBuffer(path), 0o700)),
  makeLink: (destination, path) => attempt(() => void fs.symlinkSync(toBuffer(destination), toBuffer(path))),
};

/** Turns what Node throws into what the core expects. */
export function attempt<Result>(action: () => Result): Result | Errno {
  try {
    return action();
  } catch (error) {
    return errnoOf(error);
  }
}

export function errnoOf(error: unknown): Errno {
  if (!(error instanceof Error)) return EIO;
  return 'errno' in error && typeof error.errno === 'number' ? error.errno : errnoOf(error.cause);
}

function withFile<Result>(path: Bytes, flags: number, use: (descriptor: number) => Result): Result | Errno {
  return attempt(() => {
    const descriptor = fs.openSync(toBuffer(path), flags | CAUTIOUS, 0o600);
    try {
      return use(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

/** Unlike `readdir`, this keeps the kernel's order, so both hosts cut a long list alike. */
function list(path: Bytes, most: number): Bytes[] {
  const folder = fs.opendirSync(toBuffer(path), { encoding: 'latin1' });
  try {
    const names: Bytes[] = [];
    for (let entry = folder.readSync(); entry && names.length < most; entry = folder.readSync()) names.push(entry.name);
    return names;
  } finally {
    folder.closeSync();
  }
}

function readOpened(descriptor: number, limit: number): FileContent {
  const info = infoOf(fs.fstatSync(descriptor, { bigint: true }));
  // Files under /proc claim to be empty.
  const buffer = Buffer.allocUnsafe(info.kind === 'file' ? Math.min(info.size || limit, limit) : 0);
  let length = 0;
  for (let count = 1; count > 0 && length < buffer.length; length += count) {
    count = fs.readSync(descriptor, buffer, length, buffer.length - length, null);
  }
  return { info, bytes: buffer.toString('latin1', 0, length) };
}

function infoOf({ dev, ino, mode, uid, size, mtimeMs }: fs.BigIntStats): FileInfo {
  const [high, low] = [Number(BigInt.asUintN(32, ino >> 32n)), Number(BigInt.asUintN(32, ino))];
  return new FileStatus([Number(dev), high, low, Number(mode), Number(uid), Number(size), Number(mtimeMs)]);
}
