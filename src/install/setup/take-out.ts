// Taking out what setup put in, for `remove --all`, and for `restore` after the user has edited a file.

import { dirname } from 'node:path';
import { toBuffer } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { installedGenerator } from '../../machine/systemd.ts';
import { isInEffect, madeLinks, type Run, savedContent } from '../../plan/history.ts';
import { isWritable } from '../../plan/permissions.ts';
import type { Plan } from '../../plan/plan.ts';
import type { FileVersion, Step } from '../../plan/steps.ts';
import { withSourced } from '../../shell/files.ts';
import { everyStartupFile, SHELLS } from '../../shell/startup-files.ts';
import { entryAt, isWithin, linkAt, realPath, realPlace } from '../../user/paths.ts';
import { isCopy } from '../shims/launcher-copies.ts';
import { GENERATOR_LINK } from './generator.ts';
import { hasHookLines, launchersIn, withoutHookLines } from './hook-lines.ts';
import { planWithoutPathUnit } from './path-unit.ts';
import { openStartupFile } from './startup-file.ts';

/** A generator that a package or another account made stays. */
export function planTakeOut(plan: Plan, history: readonly Run[], maySudo: boolean): void {
  for (const place of hookedFiles(history)) planUnhook(plan, place, history);
  planWithoutPathUnit(plan);
  const generator = realPlace(GENERATOR_LINK);
  const made = madeLinks(history).get(generator);
  if (!entryAt(generator)) return;
  if (!made || linkAt(generator) !== made.destination)
    plan.changes.push({ action: 'skip', path: generator, reason: 'this account did not make it' });
  else if (!leftForWantOfSudo(plan, generator, maySudo)) plan.remove(generator);
}

/** Whether this has to stay because it needs root, as the plan then says. */
export function leftForWantOfSudo(plan: Plan, path: string, maySudo: boolean): boolean {
  if (maySudo || isWritable(dirname(path))) return false;
  plan.changes.push({ action: 'skip', path, reason: 'only root can remove it' });
  return true;
}

/** Each folder that setup made goes if the steps so far leave it empty. */
export function planEmptiedFolders(plan: Plan, history: readonly Run[]): void {
  const emptied = plan.steps.map(({ path }) => path);
  for (const { kind, path } of setupSteps(history).toReversed()) {
    if (kind === 'folder' && entryAt(path) && emptied.some((inner) => isWithin(path, inner))) plan.removeFolder(path);
  }
}

export function planUnhook(plan: Plan, path: string, history: readonly Run[]): void {
  const { place, text, attributes, obstacle } = openStartupFile(path);
  if (!hasHookLines(text)) return;
  const original = beforeSetup(place, withoutHookLines(text), history);
  if (obstacle) plan.changes.push({ action: 'skip', path, reason: `${obstacle}; delete envshim's lines yourself` });
  else if (original === null) plan.remove(place);
  else plan.write(place, toBuffer(original), attributes, 'without the hook');
}

/** Whether a hook or the generator that the plan leaves alone runs this launcher copy. */
export function setupStillUses(copy: string, plan: Plan, history: readonly Run[]): boolean {
  const stays = (place: string): boolean => !plan.steps.some(({ path }) => path === place);
  const generator = installedGenerator()?.path;
  if (generator && realPath(generator) === copy && stays(realPlace(generator))) return true;
  const launchers = hookedFiles(history)
    .filter(stays)
    .flatMap((place) => launchersIn(openStartupFile(place).text));
  return launchers.some((launcher) => realPath(launcher) === copy);
}

function hookedFiles(history: readonly Run[]): string[] {
  const written = setupSteps(history).flatMap(({ kind, path }) => (kind === 'file' && !isCopy(path) ? path : []));
  // The account may have had another shell.
  const own = everyStartupFile('/etc', SHELLS).flatMap(({ path, owner }) => (owner === 'user' ? path : []));
  const opened = [...withSourced(own).map(({ path }) => path), ...own, ...written].map(openStartupFile);
  return [...new Set(opened.filter(({ text }) => hasHookLines(text)).map(({ place }) => place))];
}

/** Only the history knows that setup added a final newline, or made the file: null then. */
function beforeSetup(place: string, rest: Bytes, history: readonly Run[]): Bytes | null {
  const textOf = (version: FileVersion | null): Bytes =>
    version && !version.isWithheld ? savedContent(version).toString('latin1') : '';
  const first = history
    .filter(isInEffect)
    .flatMap(({ steps }) => steps)
    .flatMap((step) => (step.kind === 'file' && step.path === place ? step : []))
    .findLast(({ from, to }) => !hasHookLines(textOf(from)) && hasHookLines(textOf(to)));
  if (!first || withoutHookLines(textOf(first.to)) !== rest) return rest;
  // A run that moved variables out of the file has changed more than that.
  const original = textOf(first.from);
  return [original, `${original}\n`, `${original}\r\n`].includes(rest) ? first.from && original : rest;
}

function setupSteps(history: readonly Run[]): Step[] {
  return history
    .filter((run) => isInEffect(run) && /^(setup|migrate)\b/.test(run.command))
    .flatMap(({ steps }) => steps);
}
