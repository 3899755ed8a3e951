import { describeErrno } from '../launch/base/errno.ts';

/** Something that the user can mend. It is shown as one message, with no stack trace. */
export class Refusal extends Error {
  readonly exitStatus: number = 1;

  constructor(cause: string, remedy?: string) {
    super(remedy ? `${cause} (${remedy})` : cause);
  }
}

export class WrongUsage extends Refusal {
  override readonly exitStatus = 2;
}

/** Any error in a few words, without the name of the system call. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno, path } = error as NodeJS.ErrnoException;
  return errno === undefined ? error.message : [path, describeErrno(errno)].filter(Boolean).join(': ');
}
