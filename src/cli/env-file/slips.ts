// Values that are taken as typed, and are hardly ever what was meant.

import { existsSync } from 'node:fs';
import type { Bytes } from '../../launch/base/system.ts';
import { toBuffer } from '../../node/bytes.ts';
import { Refusal } from '../../user/refusal.ts';

/** An open shell would take such a PATH at its next prompt, and no longer find the command that mends it. */
export function refuseBarePath(name: Bytes, value: Bytes): void {
  const hasShell = (folder: Bytes): boolean => folder.startsWith('/') && existsSync(toBuffer(`${folder}/sh`));
  if (name !== 'PATH' || value.split(':').some(hasShell)) return;
  throw new Refusal(
    "that PATH lacks the system's programs, so nothing was changed",
    'to add a folder, run "envshim set --prepend PATH=FOLDER"',
  );
}

/** Only bash expands the `~` in an argument such as `A=~/x`. */
export function literalTilde(name: Bytes, value: Bytes): string[] {
  return /(^|:)~(\/|:|$)/.test(value)
    ? [`${name} holds a literal ~, which most programs do not take for your home (type $HOME, outside single quotes)`]
    : [];
}
