// When a profile's assignment runs, as far as reading tells.

import { basename } from 'node:path';
import { callsHook } from '../../install/setup/hook-lines.ts';
import { systemHook } from '../../install/setup/hooked-files.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { commandsInOrder, withSourced } from '../../shell/files.ts';
import { isShellsOwn, type PlacedAssignment } from '../../shell/reader/read.ts';
import type { Span } from '../../shell/reader/tree.ts';
import { type StartupFile, startupFiles } from '../../shell/startup-files.ts';
import type { Facts } from './check.ts';

/** Such a test holds in every ordinary shell, or has a branch that does. */
const USUAL_CONDITION = /id -u|\bE?UID\b|\$-|\bPS1\b|\b(BASH|ZSH)(_VERSION)?\b|\bstatus\b/;
const ROOT_TEST = /(id -u|\bE?UID\b)[^ ]* +(-eq|==?) +"?0\b/;

/** Up to where a login runs the file before it first loads. An rc file also runs in terminals, whose load is inherited. */
export function endOfPartBeforeLoad({ path, reader, owner, when }: StartupFile, { etc, shims }: Facts): number {
  if (owner === 'system' || when !== 'login') return 0;
  if (systemHook(etc) || shims.some((shim) => isShellName(basename(shim.path)))) return 0;
  const login = startupFiles(reader)
    .filter((file) => file.owner === 'user' && !file.isPassedOver && (reader === 'zsh' || file.when === 'login'))
    .map((file) => file.path);
  const steps = commandsInOrder(withSourced(login).some((file) => file.path === path) ? login : [path]);
  const hook = steps.findIndex(({ command }) => callsHook(command));
  return steps.slice(0, Math.max(hook, 0)).findLast(({ file }) => file.path === path)?.command.end ?? 0;
}

/** Whether it takes effect in an ordinary user's shell, whatever the circumstances and the old value. */
export function alwaysRuns(assignment: PlacedAssignment): boolean {
  const { name, start, command } = assignment;
  const isLoopWord = (span: Span): boolean =>
    command.blocks.some(({ kind, words }) => kind === 'loop' && words.some((word) => word === span));
  const isUsual = ({ text }: Span): boolean =>
    USUAL_CONDITION.test(text) && !new RegExp(`\\$\\{?${name}\\b`).test(text);
  if (!isShellsOwn(assignment) || !command.conditions.every((each) => isUsual(each) || isLoopWord(each))) return false;
  return !command.blocks.some(({ branches }) =>
    branches.some(
      ({ test, body }) =>
        test.some(({ text }) => ROOT_TEST.test(text)) &&
        start >= (body[0]?.start ?? 0) &&
        start < (body.at(-1)?.end ?? 0),
    ),
  );
}

/** Whether a file with these assignments uses the name for itself: it never exports it, and unsets it again. */
export function isHelper(assignments: readonly PlacedAssignment[], { loaded }: Facts): boolean {
  const last = assignments.at(-1);
  if (last?.operation !== 'unset') return false;
  const isOwn = assignments.length > 1 && !assignments.some(({ isExported }) => isExported);
  return isOwn || loaded.given.get(last.name) === null;
}
