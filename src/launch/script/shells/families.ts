import { withoutVersion } from '../../base/paths.ts';
import type { Bytes } from '../../base/system.ts';
import { bash } from './bash.ts';
import { fish } from './fish.ts';
import { ksh } from './ksh.ts';
import { posix } from './posix.ts';
import type { Shell } from './shell.ts';
import { zsh } from './zsh.ts';

const FAMILIES = new Map(
  [posix, bash, ksh, zsh, fish].flatMap((shell) => shell.names.map((name) => [name, shell] as const)),
);

/** Undefined for a program whose export table we cannot read. */
export function shellNamed(name: Bytes): Shell | undefined {
  return FAMILIES.get(withoutVersion(name));
}
