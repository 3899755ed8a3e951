import { describeErrno, EACCES, type Errno, failed, isAbsence } from '../base/errno.ts';
import { hasUnmappedOwner, openFolderOnTheWay } from '../base/other-accounts.ts';
import { directoryOf } from '../base/paths.ts';
import { distrust } from '../base/private-files.ts';
import type { Bytes, FileInfo, System } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import type { Fault } from '../report/problem.ts';
import { decodeText } from './text.ts';
import { isOutOfOthersReach } from './unmapped-owner.ts';

export const FILE_LIMIT = 1024 * 1024;

export interface TextFile {
  path: Bytes;
  text: Bytes;
  /** The file holds exactly this text, so another program may read it there. */
  isVerbatim?: boolean;
}

/** The script or the env file. One that cannot be used is reported; one that is absent is not. */
export function readTrustedText(context: Context, path: Bytes): TextFile | 'absent' | 'unusable' {
  const file = context.system.files.read(path, FILE_LIMIT);
  const fault = failed(file) ? whyUnreadable(context, path, file) : whyUnusable(context, path, file.info);
  if (!fault) return failed(file) ? 'absent' : textFile(path, file.bytes);
  context.warn({ file: path, ...fault, starting: 'without it', fatal: true });
  return 'unusable';
}

function textFile(path: Bytes, bytes: Bytes): TextFile {
  const text = decodeText(bytes);
  return { path, text, isVerbatim: text === bytes };
}

function whyUnusable({ system }: Context, path: Bytes, info: FileInfo): Fault | undefined {
  if (info.kind !== 'file') return { cause: 'not a regular file' };
  if (info.size > FILE_LIMIT) return { cause: 'larger than 1 MiB' };
  return whyNotOwn(system, path, info) ?? whyReplaceable(system, path);
}

function whyReplaceable(system: System, path: Bytes): Fault | undefined {
  const folder = openFolderOnTheWay(system, path);
  if (folder === undefined) return undefined;
  return {
    cause: `another account or a group may write to ${folder}, and this is root`,
    remedy: "keep root's files in folders that only root can write to",
  };
}

function whyNotOwn(system: System, path: Bytes, info: FileInfo): Fault | undefined {
  const fault = distrust(system, info);
  if (!fault || info.owner === system.uid || !hasUnmappedOwner(system.files, info)) return fault;
  if (isOutOfOthersReach(system, path, info)) return undefined;
  return {
    cause: 'this user namespace hides its owner, and another account may have put it there',
    remedy: 'make the file your own',
  };
}

function whyUnreadable(context: Context, path: Bytes, errno: Errno): Fault | undefined {
  if (isAbsence(errno)) {
    const destination = context.system.files.readLink(path);
    return failed(destination) ? undefined : { cause: `a link to ${destination}, which does not exist` };
  }
  return errno === EACCES && isInClosedHome(context, path)
    ? undefined
    : { cause: `cannot be read: ${describeErrno(errno)}` };
}

/** A service that dropped its privileges but kept HOME cannot tell whether anything is configured. */
function isInClosedHome({ system, directories: { home } }: Context, path: Bytes): boolean {
  if (!home || !failed(system.files.stat(directoryOf(path)))) return false;
  const info = system.files.stat(home);
  return failed(info) || info.owner !== system.uid;
}
