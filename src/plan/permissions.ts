import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt } from '../hosts/node/files.ts';
import { system } from '../hosts/node/system.ts';
import { describeErrno, EACCES } from '../launch/base/errno.ts';
import { loginShells } from '../machine/accounts.ts';
import { refuseAnothersFolders, refuseAnothersHome } from '../user/other-accounts.ts';
import { entryAt, isWithin, linkAt, realPath, realPlace } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import type { Step } from './steps.ts';

export function isInHome(path: string): boolean {
  return isWithin(realPath(places().home), realPlace(path));
}

export function isWritable(path: string): boolean {
  return attempt(() => void accessSync(path, constants.W_OK)) === undefined;
}

export function nearestExisting(path: string): string {
  return entryAt(path) ? path : nearestExisting(dirname(path));
}

/** Marks the steps that need root, and returns their folders. Refuses what not even sudo should or could do. */
export function markSudoSteps(steps: readonly Step[]): string[] {
  refuseAnothersFolders();
  for (const folder of new Set(steps.map(({ path }) => dirname(path)))) refuseAnothersHome(folder);
  const needsSudo = new Map<string, boolean>();
  const changed = new Set(steps.map(({ path }) => path));
  const deciding = new Map<string, string>();
  for (const step of steps) {
    const folder = decidingFolder(dirname(step.path), changed, deciding);
    if (!needsSudo.has(folder)) needsSudo.set(folder, needsRoot(folder));
    step.sudo = needsSudo.get(folder) || undefined;
  }
  const folders = [...needsSudo].flatMap(([folder, needed]) => (needed ? folder : []));
  return folders.filter((folder) => !folders.some((outer) => outer !== folder && isWithin(outer, folder)));
}

/** The folder of today whose mode counts. A file or a link that the plan turns into a folder has no say. */
function decidingFolder(folder: string, changed: ReadonlySet<string>, known: Map<string, string>): string {
  const parent = dirname(folder);
  if (parent === folder) return folder;
  const above = known.get(parent) ?? decidingFolder(parent, changed, known);
  known.set(parent, above);
  const entry = above === parent ? entryAt(folder) : undefined;
  return entry && (entry.isDirectory() || !changed.has(folder)) ? folder : above;
}

function needsRoot(folder: string): boolean {
  const errno = attempt(() => void accessSync(folder, constants.W_OK | constants.X_OK));
  if (errno === undefined) return false;
  if (errno === EACCES && !isInHome(folder) && statSync(folder).uid !== system.uid) return true;
  throw new Refusal(
    `${shown(folder)} cannot be written: ${describeErrno(errno)}`,
    'mend its mode, or choose another folder',
  );
}

/** To remove an account's shell, or a link on the way to its launcher, would lock that account out. */
export function protectLoginShells(steps: readonly Step[]): void {
  const endsAbsent = new Map(
    steps.map((step) => [step.path, step.kind === 'move' ? step.from === step.path : step.to === null]),
  );
  if (![...endsAbsent.values()].includes(true)) return;
  for (const [shell, account] of loginShells()) {
    const removed = chainOf(shell).find((path) => endsAbsent.get(path));
    if (removed) {
      throw new Refusal(
        `${shown(removed)} serves as the login shell of ${account}, so nothing was changed`,
        'choose another first, with chsh or wherever that account is kept',
      );
    }
  }
}

function chainOf(path: string, earlier: readonly string[] = []): readonly string[] {
  const next = linkAt(path);
  if (next === undefined || earlier.includes(path)) return [...earlier, path];
  return chainOf(realPlace(next.startsWith('/') ? next : `${dirname(path)}/${next}`), [...earlier, path]);
}
