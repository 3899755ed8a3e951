// A home as `migrate` sees it: the things that its startup files do, in order.

import type { Template } from '../../formats/template.ts';
import type { OpenedFile } from '../../install/setup/startup-file.ts';
import type { Bytes } from '../../launch/base/system.ts';
import type { Span, Statement, Syntax } from '../../shell/reader/tree.ts';
import type { Effect } from './effect.ts';

/** A file that variables may move out of. Its text holds one character per byte. */
export interface Source extends OpenedFile {
  path: string;
  kind: 'shell' | 'session' | 'universal' | 'pam_env' | 'environment.d';
  syntax: Syntax;
  statements: Statement[];
  /** Why its lines have to stay even when their values have moved. */
  isStillNeeded?: string;
}

/** A command, a chain of them, a function, or one of the assignments in `export A=1 B=2`. */
export interface Item extends Effect {
  source: Source;
  node: Span;
  /** The statement that the script needs for it, with its conditions and loops. */
  top: Statement;
  /** `export` only marks a name, and `glue` is a `continue` or the like, which goes where its block goes. */
  kind: 'variables' | 'export' | 'function' | 'glue' | 'other';
  /** What it assigns, if the env file can say the same. */
  plain?: Template;
  defines?: Bytes;
  isToolsInit?: boolean;
  /** It sources a file of the user's own. */
  readsOwnFile?: boolean;
  /** `set -a` is on. */
  exportsAll?: boolean;
  /** Why it cannot move, as far as that shows in the item itself. */
  reason?: string;
}

export const REASONS = {
  shellsOwn: 'it belongs to one shell or terminal',
  entry: 'it depends on how the shell was entered',
  zdotdir: 'it is built from ZDOTDIR, which only zsh has',
  tool: "a tool's init code",
  mixed: 'it is part of a statement that does more than set variables',
};
