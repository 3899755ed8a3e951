// The hook mends a list that a profile has reset. In `PATH=/pinned zsh -c …` it was the caller, who means it.

import { failed } from '../base/errno.ts';
import { readProcessStatus } from '../base/process-status.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';

const SIZE_LIMIT = 4 * 1024 * 1024;
const FOR_A_PERSON = /^(-[a-z]*[il][a-z]*|--(login|interactive|rcfile|init-file|init-command)(=.*)?|-C)$/;

/** Whether the calling shell only runs a command or a script, and was started with this very value. */
export function isPinned({ system: { files }, inherited }: Context, name: Bytes): boolean {
  const shell = readProcessStatus(files, 'self')?.parent;
  const read = (part: string): Bytes[] => {
    const file = files.read(`/proc/${shell}/${part}`, SIZE_LIMIT);
    return failed(file) ? [] : file.bytes.split('\0').slice(0, -1);
  };
  return runsCommand(read('cmdline')) && read('environ').includes(`${name}=${inherited.get(name)}`);
}

function runsCommand([program = '-', ...args]: readonly Bytes[]): boolean {
  const operand = args.findIndex((word) => !/^[-+]/.test(word));
  return !program.startsWith('-') && operand >= 0 && !args.slice(0, operand).some((word) => FOR_A_PERSON.test(word));
}
