/** Why a system call failed: the negated `errno`, as the kernel and libuv both report it. */
export type Errno = number;

export const ENOENT: Errno = -2;
export const EINTR: Errno = -4;
export const EIO: Errno = -5;
export const E2BIG: Errno = -7;
export const ENOEXEC: Errno = -8;
export const EACCES: Errno = -13;
export const EEXIST: Errno = -17;
const ENOTDIR: Errno = -20;
export const EINVAL: Errno = -22;
export const EPIPE: Errno = -32;

export function failed<Value extends object | string>(result: Value | Errno): result is Errno {
  return typeof result === 'number';
}

export function isAbsence(errno: Errno): boolean {
  return errno === ENOENT || errno === ENOTDIR;
}

/** Our own words instead of the C library's, so that both hosts say the same. */
export function describeErrno(errno: Errno): string {
  const words: Record<number, string> = {
    1: 'operation not permitted',
    2: 'no such file',
    5: 'input/output error',
    7: 'the environment and arguments are too large',
    8: 'not an executable format',
    9: 'too many open files',
    11: 'too many processes',
    12: 'out of memory',
    13: 'permission denied',
    17: 'a file is in the way',
    20: 'a part of the path is not a directory',
    21: 'is a directory',
    23: 'too many open files',
    24: 'too many open files',
    26: 'the file is being written',
    27: 'over the file size limit',
    28: 'the disk is full',
    30: 'read-only file system',
    36: 'the name is too long',
    40: 'too many levels of links',
    122: 'the disk quota is used up',
  };
  return words[-errno] ?? `system error ${-errno}`;
}
